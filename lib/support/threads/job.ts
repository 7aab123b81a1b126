/** What a worker pool runs. The pool treats a plan as opaque data, which a `Runner` carries out. */

/** Work in independent parts, each of which gives a known number of bytes. */
export interface Job<Plan extends Divisible> {
  /** Workers get a structured clone of the plan, which is never erased, so it holds no secret. */
  readonly plan: Plan;
  /** Workers read the inputs from a shared copy, which the pool erases when it closes. */
  readonly inputs: readonly Uint8Array[];
  /** Roughly how long the job takes, in a unit of the runner's choice. */
  readonly cost: number;
}

/** All that the pool reads of a plan. */
export interface Divisible {
  readonly parts: readonly { readonly outputBytes: number }[];
}

/** Computes one part, or throws. The bytes stay valid until the next call. */
export type RunPart = (part: number) => Uint8Array;

/** Prepares the current thread for a job, calls `work`, and then erases what the job has left. */
export type Execute<Plan> = (
  plan: Plan,
  inputs: readonly Uint8Array[],
  work: (runPart: RunPart) => void,
) => void;

/** Carries out one kind of plan, on the pool's own thread and in workers. */
export interface Runner<Plan> {
  /** Runs a job on the thread that owns the pool. */
  readonly execute: Execute<Plan>;
  /**
   * The source of a function that takes `workerData()` and returns a worker's `Execute`, which may
   * then serve several jobs.
   */
  workerSource(): string;
  /** What a worker needs besides the job. It is sent as a structured clone. */
  workerData(): unknown;
  /** The pool spawns one worker for each multiple of this cost, since a worker is slow to start. */
  readonly costPerWorker: number;
  /** How many milliseconds to wait for workers, for each unit of a job's cost. */
  readonly timeoutPerCost: number;
}
