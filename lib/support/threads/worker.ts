/**
 * The code of a worker. A worker is made from the text of functions, so it needs no file, which a
 * bundle or an executable would lack. Such a function may use only its parameters and JavaScript's
 * globals: no other name exists in the worker, and a minifier renames the names of this module.
 */

import type { Execute } from "./job.ts";

/** A job as every thread sees it. When there are workers, its arrays are in shared memory. */
export interface SharedJob<Plan> {
  readonly plan: Plan;
  readonly inputs: readonly Uint8Array[];
  /** Where a worker writes the result of each part. */
  readonly outputs: readonly Uint8Array[];
  /** One counter, which holds the first part that no thread has taken. */
  readonly nextPart: Int32Array;
  /** The `PartStatus` of each part. */
  readonly statuses: Int32Array;
}

export const PartStatus = { Pending: 0, Done: 1, Failed: 2 } as const;

/** What the pool sends to a worker for each job. */
export interface JobMessage<Plan = unknown> {
  readonly workerData: unknown;
  readonly job: SharedJob<Plan>;
}

/** The text of a worker's module, given `Runner.workerSource()`. */
export function workerModule(runnerSource: string): string {
  const statuses = JSON.stringify(PartStatus);
  return `let execute;
    self.onmessage = ({ data: { workerData, job } }) =>
      (${takeParts})(job, execute ??= (${runnerSource})(workerData), ${statuses});`;
}

/**
 * Takes parts until none is left. The last one is reported only after the runner has erased its
 * memory, because the pool may terminate the worker as soon as it sees that report.
 */
function takeParts<Plan>(
  { plan, inputs, outputs, nextPart, statuses }: SharedJob<Plan>,
  execute: Execute<Plan>,
  { Done, Failed }: typeof PartStatus,
): void {
  const report = (part: number, status: number): void => {
    Atomics.store(statuses, part, status);
    Atomics.notify(statuses, part);
  };
  let part = Atomics.add(nextPart, 0, 1);
  if (part >= outputs.length) return;
  try {
    execute(plan, inputs, (runPart) => {
      for (;;) {
        outputs[part].set(runPart(part));
        const next = Atomics.add(nextPart, 0, 1);
        if (next >= outputs.length) return;
        report(part, Done);
        part = next;
      }
    });
    report(part, Done);
  } catch {
    // The pool's own thread runs the part again, and throws if it fails there too.
    report(part, Failed);
  }
}
