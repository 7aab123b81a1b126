/** A job that has been submitted to a pool, as the pool's own thread sees it. */

import type { Divisible, Job, Runner } from "./job.ts";
import { PartStatus, type SharedJob } from "./worker.ts";

/** A worker is presumed dead after this time, plus the runner's allowance for the job's cost. */
const BASE_TIMEOUT_MILLISECONDS = 1000;

export class RunningJob<Plan extends Divisible> {
  readonly shared: SharedJob<Plan>;
  readonly cost: number;
  /** The outputs of all parts, in order. It is not shared, so a late worker cannot overwrite it. */
  readonly result: Uint8Array;
  /** The parts that are not yet in `result`, each with its place there. */
  readonly #missing: Map<number, Uint8Array>;
  readonly #runner: Runner<Plan>;

  constructor(runner: Runner<Plan>, { plan, inputs, cost }: Job<Plan>, readonly isShared: boolean) {
    const counters = (count: number): Int32Array =>
      new Int32Array(isShared ? new SharedArrayBuffer(4 * count) : new ArrayBuffer(4 * count));
    const inParts = (bytes: Uint8Array, end = 0): Uint8Array[] =>
      plan.parts.map(({ outputBytes }) => bytes.subarray(end, end += outputBytes));
    this.#runner = runner;
    this.cost = cost;
    this.result = new Uint8Array(plan.parts.reduce((sum, part) => sum + part.outputBytes, 0));
    this.#missing = new Map(inParts(this.result).entries());
    this.shared = {
      plan,
      inputs: isShared ? inputs.map(sharedCopy) : inputs,
      outputs: isShared ? inParts(new Uint8Array(new SharedArrayBuffer(this.result.length))) : [],
      nextPart: counters(1),
      statuses: counters(plan.parts.length),
    };
  }

  get costDone(): number {
    const { statuses } = this.shared;
    const doneCount = statuses.filter((one) => one !== PartStatus.Pending).length;
    return doneCount === 0 ? 0 : this.cost * doneCount / statuses.length;
  }

  /** Runs on this thread the parts that no worker has taken. */
  runFreeParts(onPart: () => void): void {
    this.#run(() => Atomics.add(this.shared.nextPart, 0, 1), onPart);
  }

  /** Waits for the parts that workers have taken, and runs again any that failed or timed out. */
  collect(onPart: () => void): void {
    const { outputs, statuses } = this.shared, lost: number[] = [];
    this.#awaitParts(statuses.length);
    for (const part of this.#missing.keys()) {
      if (Atomics.load(statuses, part) === PartStatus.Done) this.#keep(part, outputs[part]);
      else lost.push(part);
    }
    this.#run(() => lost.pop() ?? Infinity, onPart);
  }

  /** Stops workers from taking parts, waits for those in progress, and erases the shared memory. */
  cancel(): void {
    if (!this.isShared) return;
    const { inputs, outputs, nextPart } = this.shared;
    this.#awaitParts(Math.min(Atomics.exchange(nextPart, 0, outputs.length), outputs.length));
    for (const bytes of [...inputs, ...outputs]) bytes.fill(0);
  }

  /** Runs parts on this thread, until `take` gives a number past the last part. */
  #run(take: () => number, onPart: () => void): void {
    const { plan, inputs, statuses } = this.shared;
    let part = take();
    if (part >= statuses.length) return;
    try {
      this.#runner.execute(plan, inputs, (runPart) => {
        for (; part < statuses.length; part = take()) {
          this.#keep(part, runPart(part));
          Atomics.store(statuses, part, PartStatus.Done);
          onPart();
        }
      });
    } finally {
      if (part < statuses.length) Atomics.store(statuses, part, PartStatus.Failed);
    }
  }

  #keep(part: number, output: Uint8Array): void {
    this.#missing.get(part)!.set(output);
    this.#missing.delete(part);
  }

  #awaitParts(count: number): void {
    if (!this.isShared) return;
    const timeout = BASE_TIMEOUT_MILLISECONDS + this.#runner.timeoutPerCost * this.cost;
    const deadline = performance.now() + timeout;
    for (let part = 0; part < count; part++) {
      Atomics.wait(this.shared.statuses, part, PartStatus.Pending, deadline - performance.now());
    }
  }
}

function sharedCopy(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy;
}
