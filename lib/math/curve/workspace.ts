/** The prover's kernels, and the memory in which they work. */

import { defineCurve } from "./codegen/curve_code.ts";
import { type CoordinateExports, defineCoordinates } from "./codegen/coordinate_code.ts";
import { definePrimeField } from "../field/codegen/field_code.ts";
import { defineGroup } from "./codegen/group_code.ts";
import { defineTower, type TowerExports } from "./codegen/tower_code.ts";
import { KernelBuilder } from "../field/codegen/kernel_builder.ts";
import { defineQuadraticField } from "../field/codegen/quadratic_code.ts";
import { defineScalars, type ScalarExports } from "../field/codegen/scalar_code.ts";
import { BASE_ORDER, COORDINATE_ENCODING, G1, G2 } from "./curve.ts";
import { BN254 } from "../field/bn254.ts";
import { WASM_PAGE_BYTES } from "../../support/wasm/module.ts";

/** A memory never shrinks, so one that has grown past this is not kept for the next job. */
const KEPT_BYTES = 64 << 20;

/** The job does not fit in a WebAssembly memory. */
export class WorkspaceFullError extends Error {}

let kernel: KernelBuilder | undefined;
let idle: Workspace | undefined;

/** Calls `job` with a workspace, and erases the workspace afterwards, since jobs handle secrets. */
export function withWorkspace<T>(job: (workspace: Workspace) => T): T {
  const workspace = idle ?? new Workspace(proverKernel());
  idle = undefined;
  try {
    return workspace.scoped(() => job(workspace));
  } finally {
    proverKernel().reset(workspace.memory);
    if (workspace.bytes.length <= KEPT_BYTES) idle = workspace;
  }
}

export function proverKernel(): KernelBuilder {
  return kernel ??= buildKernel();
}

function buildKernel(): KernelBuilder {
  const builder = new KernelBuilder();
  defineScalars(builder);
  const fq = definePrimeField(builder, BASE_ORDER, COORDINATE_ENCODING);
  defineCoordinates(builder, fq);
  const fq2 = defineQuadraticField(builder, BN254.baseField, fq);
  defineTower(builder, fq, fq2);
  defineGroup(builder, defineCurve(builder, fq, G1), G1.name);
  defineGroup(builder, defineCurve(builder, fq2, G2), G2.name);
  return builder;
}

export class Workspace {
  readonly memory: WebAssembly.Memory;
  readonly exports: WebAssembly.Exports;
  readonly scalars: ScalarExports;
  readonly coordinates: CoordinateExports;
  readonly tower: TowerExports;
  #top: number;

  constructor(builder: KernelBuilder) {
    const { memory, exports } = builder.instantiate();
    this.exports = exports;
    this.memory = memory;
    this.scalars = exports as unknown as ScalarExports;
    this.coordinates = exports as unknown as CoordinateExports;
    this.tower = exports as unknown as TowerExports;
    this.#top = builder.end;
  }

  /** A view of the memory. The next allocation may detach it. */
  get bytes(): Uint8Array {
    return new Uint8Array(this.memory.buffer);
  }

  /** Allocates zeroed bytes, and gives their address. The size must be a multiple of 4. */
  allocate(bytes: number): number {
    const missing = this.#top + bytes - this.memory.buffer.byteLength;
    if (missing > 0) this.#grow(missing);
    return (this.#top += bytes) - bytes;
  }

  /** Copies bytes in, and gives their address. */
  store(bytes: Uint8Array): number {
    const address = this.allocate(bytes.length);
    this.bytes.set(bytes, address);
    return address;
  }

  /** Erases and frees whatever `job` allocates. */
  scoped<T>(job: () => T): T {
    const start = this.#top;
    try {
      return job();
    } finally {
      this.bytes.fill(0, start, this.#top);
      this.#top = start;
    }
  }

  #grow(bytes: number): void {
    try {
      this.memory.grow(Math.ceil(bytes / WASM_PAGE_BYTES));
    } catch (cause) {
      const mebibytes = Math.ceil((this.memory.buffer.byteLength + bytes) / 2 ** 20);
      throw new WorkspaceFullError(
        `The circuit is too large: the prover cannot get the ${mebibytes} MiB that it needs`,
        { cause },
      );
    }
  }
}
