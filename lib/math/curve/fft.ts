/** Polynomials by their values on the powers of a root of unity. */

import { BN254 } from "../field/bn254.ts";
import { invert, mul, ORDER, pow } from "../field/scalar.ts";
import { Vector } from "./vector.ts";
import type { Workspace } from "./workspace.ts";

const { twoAdicity, nonResidue } = BN254.scalarField;

/** A domain's coset needs a root of unity whose order is twice the domain's size. */
export const MAX_DOMAIN_SIZE: number = 2 ** (twoAdicity - 1);

export function rootOfUnity(order: number): bigint {
  return pow(nonResidue, (ORDER - 1n) / BigInt(order));
}

/** The points `w^i`, where `w` has the order `size`, a power of two. */
export class Domain {
  /** The square root of `w`. The *coset* is the points `shift * w^i`. */
  readonly shift: bigint;
  readonly #twiddles: Vector;

  constructor(readonly workspace: Workspace, readonly size: number) {
    this.shift = rootOfUnity(2 * size);
    this.#twiddles = Vector.powers(workspace, size >> 1, rootOfUnity(size)).reordered(1);
  }

  /** `scale * L_i(x)` for each `i`, where `L_i` is 1 at `w^i` and 0 on the rest of the domain. */
  lagrangeAt(x: bigint, scale = 1n): Vector {
    const { workspace, size } = this;
    const powers = Vector.powers(workspace, size, x, mul(scale, invert(BigInt(size))));
    workspace.scalars.fft(powers.at(0), size, this.#twiddles.at(0), 0);
    // The inverse transform is the same one, with its results in the opposite direction.
    const values = powers.reordered(-1);
    // The transform leaves its results unreduced, and a product with 1 reduces them.
    workspace.scalars.mulEach(values.at(0), values.at(0), Vector.of(workspace, 1n).at(0), size, 0);
    return values;
  }
}
