/** What the setup and the prover share: a workspace, secrets, and word of their progress. */

import { NUMBER_BYTES, readNumber, viewOf } from "../field/bytes.ts";
import type { OnFraction } from "../field/group.ts";
import { ORDER } from "../field/scalar.ts";
import { withWorkspace, type Workspace, WorkspaceFullError } from "../field/workspace.ts";
import { Groth16Error } from "./errors.ts";

export interface Progress {
  readonly stage: "setup" | "proof";
  /** From 0 to 1. Each stage ends with 1. */
  readonly fraction: number;
}

export type OnProgress = (progress: Progress) => void;

export function runJob<T>(job: (workspace: Workspace) => T): T {
  try {
    return withWorkspace(job);
  } catch (error) {
    if (error instanceof WorkspaceFullError) throw new Groth16Error("too large", error.message);
    throw error;
  }
}

/** A listener for each step of a stage, given how much work the steps are. */
export function progressOfSteps(
  stage: Progress["stage"],
  weights: readonly number[],
  onProgress?: OnProgress,
): OnFraction[] {
  const total = weights.reduce((sum, weight) => sum + weight);
  let end = 0;
  return weights.map((weight) => {
    const start = (end += weight) - weight;
    return (fraction) => onProgress?.({ stage, fraction: (start + fraction * weight) / total });
  });
}

/** Uniform from 1 to r - 1. */
export function randomScalar(): bigint {
  const bytes = new Uint8Array(NUMBER_BYTES);
  for (;;) {
    const value = readNumber(viewOf(crypto.getRandomValues(bytes)), 0) >> 2n;
    bytes.fill(0);
    if (value > 0n && value < ORDER) return value;
  }
}
