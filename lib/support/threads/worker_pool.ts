/**
 * Shares jobs between the calling thread and workers, without ever returning to the event loop.
 *
 * Each thread takes the next free part of a job through a shared counter. So nothing waits for a
 * worker to start, and if none ever does, the calling thread runs every part.
 */

import type { Divisible, Job, Runner } from "./job.ts";
import { RunningJob } from "./running_job.ts";
import { type JobMessage, workerModule } from "./worker.ts";

/** The part of a `Worker` that the pool uses. */
export interface WorkerHandle {
  postMessage(message: JobMessage): void;
  terminate(): void;
}

/** A host's way to spawn workers. The host must have shared memory, and be allowed to block. */
export interface Threads {
  /** How many threads can run at once, including the caller's. */
  readonly count: number;
  /** Spawns a worker from the text of a module. It may throw. */
  spawn(source: string): WorkerHandle;
}

/** Receives the fraction of the work that is done, from 0 to 1. */
export type OnFraction = (fraction: number) => void;

/** Each thread keeps its own copy of a job's inputs, so this limit bounds the memory in use. */
export const MAX_THREADS = 8;

/** Calls `work` with a new pool. Afterwards its workers are gone, and their inputs are erased. */
export function withWorkerPool<Plan extends Divisible, T>(
  runner: Runner<Plan>,
  threads: Threads | undefined,
  work: (pool: WorkerPool<Plan>) => T,
): T {
  const pool = new WorkerPool(runner, threads);
  try {
    return work(pool);
  } finally {
    pool.close();
  }
}

export class WorkerPool<Plan extends Divisible> {
  readonly #runner: Runner<Plan>;
  readonly #workers: WorkerHandle[] = [];
  readonly #jobs: RunningJob<Plan>[] = [];
  #threads?: Threads;

  constructor(runner: Runner<Plan>, threads?: Threads) {
    this.#runner = runner;
    this.#threads = threads;
  }

  /** The workers that have been spawned so far, and the calling thread. */
  get threadCount(): number {
    return this.#workers.length + 1;
  }

  /** Workers begin the job at once. The returned bytes hold its outputs only after `finish`. */
  submit(job: Job<Plan>): Uint8Array {
    this.expect(job.cost);
    return this.#add(job, this.#workers.length > 0).result;
  }

  /** Completes one job now, ahead of the others. Workers help with it once they are free. */
  run(job: Job<Plan>): Uint8Array {
    const running = this.#add(job, this.#workers.length > 0 && job.plan.parts.length > 1);
    running.runFreeParts(() => {});
    running.collect(() => {});
    return running.result;
  }

  /** Spawns the workers for jobs that are still to come, so that they are ready by then. */
  expect(cost: number): void {
    this.#spawnFor(this.#totalCost + cost);
  }

  /**
   * Completes every job. This thread begins with the last job and the workers with the first, so
   * that few jobs are loaded by more than one thread.
   */
  finish(onFraction?: OnFraction): void {
    const onPart = (): void => onFraction?.(this.#fractionDone);
    for (const job of this.#jobs.toReversed()) job.runFreeParts(onPart);
    for (const job of this.#jobs) job.collect(onPart);
    onFraction?.(1);
  }

  /** Terminates the workers. The last job is cancelled first, so that no worker moves on to it. */
  close(): void {
    for (const job of this.#jobs.toReversed()) job.cancel();
    for (const worker of this.#workers.splice(0)) worker.terminate();
  }

  #add(job: Job<Plan>, isShared: boolean): RunningJob<Plan> {
    const running = new RunningJob(this.#runner, job, isShared);
    this.#jobs.push(running);
    for (const worker of this.#workers) this.#send(worker, running);
    return running;
  }

  get #totalCost(): number {
    return this.#jobs.reduce((sum, { cost }) => sum + cost, 0);
  }

  /** The fraction stays below 1, so that only the end of `finish` reports 1. */
  get #fractionDone(): number {
    const done = this.#jobs.reduce((sum, { costDone }) => sum + costDone, 0);
    return done / (this.#totalCost + 1);
  }

  /** Spawns as many workers as `cost` justifies. After a failure, the pool tries no more. */
  #spawnFor(cost: number): void {
    const justified = 1 + cost / this.#runner.costPerWorker;
    const threadCount = Math.floor(Math.min(this.#threads?.count ?? 1, MAX_THREADS, justified));
    try {
      while (this.#workers.length < threadCount - 1) {
        const worker = this.#threads!.spawn(workerModule(this.#runner.workerSource()));
        this.#workers.push(worker);
        for (const job of this.#jobs) this.#send(worker, job);
      }
    } catch {
      this.#threads = undefined;
    }
  }

  #send(worker: WorkerHandle, job: RunningJob<Plan>): void {
    if (!job.isShared) return;
    const workerData = this.#runner.workerData();
    try {
      worker.postMessage({ workerData, job: job.shared });
    } catch {
      // A worker that misses a job takes none of its parts, so the other threads run them.
    }
  }
}
