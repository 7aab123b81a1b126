/**
 * Runs plans on the prover's kernel, through a worker pool.
 *
 * Workers are made from the text of `loadPlan` and `executeInWorker`, so those two functions may
 * use only their parameters and JavaScript's globals.
 */

import type { Execute, Runner, RunPart } from "../../support/threads/job.ts";
import {
  type Threads,
  withWorkerPool,
  type WorkerPool,
} from "../../support/threads/worker_pool.ts";
import type { KernelInstance } from "../field/codegen/kernel_builder.ts";
import type { Curve } from "./curve.ts";
import type { Job, Plan } from "./plan.ts";
import { proverKernel, withWorkspace } from "./workspace.ts";
import { WASM_PAGE_BYTES } from "../../support/wasm/module.ts";

export class OffCurveError extends Error {
  constructor(curve: Curve) {
    super(`a point of ${curve.name} is not on the curve`);
  }
}

export type CurvePool = WorkerPool<Plan>;

/** A pool of either kind, for code that only submits jobs. */
export type JobQueue = Pick<CurvePool, "submit">;

/** Calls `work` with a pool that runs plans. Without `threads`, the pool spawns no worker. */
export function withCurvePool<T>(threads: Threads | undefined, work: (pool: CurvePool) => T): T {
  return withWorkerPool(PLAN_RUNNER, threads, work);
}

/** Runs a job with no workers, and gives the encoded points of all its parts. */
export function runOnThisThread(job: Job): Uint8Array {
  return withCurvePool(undefined, (pool) => {
    const points = pool.submit(job);
    pool.finish();
    return points;
  });
}

/** What a worker needs to make its own instance of the kernel. */
interface KernelImage {
  readonly module: WebAssembly.Module;
  readonly initialBytes: Uint8Array;
  readonly pageBytes: number;
}

/** Costs are in additions of G1. The timeout is many times what an addition takes. */
export const PLAN_RUNNER: Runner<Plan> = {
  costPerWorker: 100_000,
  timeoutPerCost: 0.005,
  execute: (plan, inputs, work) =>
    withWorkspace((workspace) => {
      workspace.allocate(plan.memoryBytes - proverKernel().end);
      work(loadPlan(plan, inputs, workspace, () => new OffCurveError(plan.curve!)));
    }),
  workerSource: () => `(image) => (${executeInWorker})(image, ${loadPlan})`,
  workerData(): KernelImage {
    const kernel = proverKernel();
    return {
      module: kernel.compiled,
      initialBytes: kernel.initialBytes(),
      pageBytes: WASM_PAGE_BYTES,
    };
  },
};

/** A step returns a true value if it meets a point that is off the curve. */
type StepRoutines = Record<string, (...args: number[]) => number | undefined>;

/** Copies the inputs into an instance of the kernel, and runs the plan's preparation there. */
function loadPlan(
  plan: Plan,
  inputs: readonly Uint8Array[],
  { memory, exports }: KernelInstance,
  offCurveError: () => Error,
): RunPart {
  const bytes = new Uint8Array(memory.buffer), prefix = plan.curve?.name ?? "";
  const run = (steps: Plan["preparation"]): void => {
    for (const [name, ...args] of steps) {
      if ((exports as StepRoutines)[prefix + name](...args)) throw offCurveError();
    }
  };
  let end = plan.inputAddress;
  for (const input of inputs) bytes.set(input, (end += input.length) - input.length);
  run(plan.preparation);
  return (part) => {
    const { steps, outputBytes } = plan.parts[part];
    run(steps);
    return bytes.subarray(plan.outputAddress, plan.outputAddress + outputBytes);
  };
}

/**
 * A worker keeps one memory for all its jobs, since new pages are slow to get. It erases what each
 * job has used, because scalars are secret.
 */
function executeInWorker(
  { module, initialBytes, pageBytes }: KernelImage,
  load: typeof loadPlan,
): Execute<Plan> {
  let instance: KernelInstance | undefined;
  const instantiate = (): KernelInstance => {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(initialBytes.length / pageBytes) });
    return { memory, exports: new WebAssembly.Instance(module, { env: { memory } }).exports };
  };
  return (plan, inputs, work) => {
    const { memory } = instance ??= instantiate();
    const missing = plan.memoryBytes - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / pageBytes));
    try {
      new Uint8Array(memory.buffer).set(initialBytes);
      work(load(plan, inputs, instance, () => new Error("a point is off the curve")));
    } finally {
      new Uint8Array(memory.buffer).fill(0, 0, plan.memoryBytes);
    }
  };
}
