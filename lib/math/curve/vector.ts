/** Scalars side by side in a workspace. */

import { NUMBER_BYTES, numbersToBytes } from "../field/bytes.ts";
import { ELEMENT_BYTES } from "../field/codegen/wide_limbs.ts";
import type { Workspace } from "./workspace.ts";

export class Vector {
  readonly #start: number;

  /** Makes a vector of zeros. */
  constructor(readonly workspace: Workspace, readonly length: number) {
    this.#start = workspace.allocate(length * ELEMENT_BYTES);
  }

  /** Reads canonical scalars of `NUMBER_BYTES` bytes each. */
  static decode(workspace: Workspace, bytes: Uint8Array): Vector {
    const vector = new Vector(workspace, bytes.length / NUMBER_BYTES);
    workspace.scoped(() =>
      workspace.scalars.decodeEach(vector.at(0), workspace.store(bytes), vector.length)
    );
    return vector;
  }

  static of(workspace: Workspace, ...values: bigint[]): Vector {
    const bytes = numbersToBytes(values);
    const vector = Vector.decode(workspace, bytes);
    bytes.fill(0);
    return vector;
  }

  /** `first, first * ratio, first * ratio^2, ...` */
  static powers(workspace: Workspace, length: number, ratio: bigint, first = 1n): Vector {
    const { mul } = workspace.scalars;
    const given = Vector.of(workspace, first, ratio, 1n), vector = new Vector(workspace, length);
    if (length > 0) mul(vector.at(0), given.at(0), given.at(2));
    for (let at = 1; at < length; at++) mul(vector.at(at), vector.at(at - 1), given.at(1));
    return vector;
  }

  /** The address of an element. */
  at(index: number): number {
    return this.#start + index * ELEMENT_BYTES;
  }

  /** A copy out of bit-reversed order, which with a `direction` of -1 has its indices negated. */
  reordered(direction: 1 | -1): Vector {
    const copy = new Vector(this.workspace, this.length);
    this.workspace.scalars.reorder(copy.at(0), this.at(0), this.length, direction);
    return copy;
  }

  /** Gives canonical scalars of `NUMBER_BYTES` bytes each. */
  encode(): Uint8Array {
    const { workspace, length } = this;
    return workspace.scoped(() => {
      const target = workspace.allocate(length * NUMBER_BYTES);
      workspace.scalars.encodeEach(target, this.at(0), length);
      return workspace.bytes.slice(target, target + length * NUMBER_BYTES);
    });
  }
}
