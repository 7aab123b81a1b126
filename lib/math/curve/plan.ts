/** Work on points or scalars as plain data, which any thread that has the kernel can carry out. */

import type { Job as PoolJob } from "../../support/threads/job.ts";
import { REFERENCE_BYTES } from "./codegen/curve_code.ts";
import type { GroupSteps } from "./codegen/group_code.ts";
import { ELEMENT_BYTES } from "../field/codegen/wide_limbs.ts";
import type { ScalarSteps } from "../field/codegen/scalar_code.ts";
import type { Curve } from "./curve.ts";
import { proverKernel } from "./workspace.ts";

type Steps = GroupSteps & ScalarSteps;

export type Step = { [Name in keyof Steps]: [Name, ...Steps[Name]] }[keyof Steps];

/**
 * A part depends on no other part. It leaves `outputBytes` of encoded points or scalars at `outputAddress`.
 */
export interface Part {
  readonly steps: readonly Step[];
  readonly outputBytes: number;
}

export interface Plan {
  /** The group whose steps the plan takes. Without one, they are `ScalarSteps`. */
  readonly curve?: Curve;
  /** The size of the memory that the plan needs, including the kernel's own data. */
  readonly memoryBytes: number;
  readonly inputAddress: number;
  readonly outputAddress: number;
  /** What a thread does once, before its first part. */
  readonly preparation: readonly Step[];
  readonly parts: readonly Part[];
}

/** The inputs are copied in order to the plan's `inputAddress`. The cost is in additions of G1. */
export type Job = PoolJob<Plan>;

/** What an addition costs, in additions of G1. */
export const ADDITION_COST = { G1: 1, G2: 2.5 };

/**
 * The cost to aim for in one part. Smaller parts spread more evenly over threads, but each part
 * ends with a few batches that are nearly empty.
 */
export const PART_COST = 40_000;

/** Allocates the addresses that a plan uses, after the kernel's own data. */
export class ScalarLayout {
  end: number = proverKernel().end;

  bytes(count: number): number {
    return (this.end += count) - count;
  }

  elements(count: number): number {
    this.end += -this.end & 7;
    return this.bytes(count * ELEMENT_BYTES);
  }
}

/** The layout of a plan that works on points too. */
export class Layout extends ScalarLayout {
  constructor(readonly curve: Curve) {
    super();
  }

  references(count: number): number {
    return this.bytes(count * REFERENCE_BYTES);
  }

  points(count: number): number {
    return this.elements(count * 2 * this.curve.degree);
  }

  /**
   * Reserves room for input points. They arrive encoded at the end of that room, and are decoded in
   * place, so further inputs can follow them directly.
   */
  inputPoints(count: number): { points: number; inputAddress: number; decode: Step } {
    const points = this.references(count), room = this.points(count);
    const inputAddress = this.end - count * this.curve.encodedBytes;
    return { points, inputAddress, decode: ["decode", points, count, room, inputAddress] };
  }
}

/** The address of an entry in an array of references. */
export function entry(array: number, index: number): number {
  return array + index * REFERENCE_BYTES;
}

/** Cuts `total` things into runs of `size`, of which the last may be shorter. */
export function inRuns<T>(
  total: number,
  size: number,
  make: (first: number, count: number) => T,
): T[] {
  return Array.from(
    { length: Math.ceil(total / size) },
    (_, at) => make(at * size, Math.min(size, total - at * size)),
  );
}
