/**
 * Shares jobs between this thread and helpers, without ever returning to the event loop.
 *
 * Each thread takes the next part that no other has. So nothing waits for a helper to start, and if
 * none ever does, this thread does it all.
 */

import { helperCode, type Message, Outcome, partRunner, type Posting } from "./crew_thread.ts";
import type { Curve } from "./curve.ts";
import type { Job } from "./plan.ts";
import { proverKernel, withWorkspace } from "./workspace.ts";

export interface Helper {
  postMessage(message: Message): void;
  terminate(): void;
}

/** The threads that a host can lend. It needs shared memory, and must be allowed to block. */
export interface Threads {
  /** How many can run at once, the caller's among them. */
  readonly count: number;
  /** Starts a worker from the text of a module. It may throw. */
  start(code: string): Helper;
}

/** Told how much of the work is done, from 0 to 1. */
export type OnFraction = (fraction: number) => void;

export class OffCurveError extends Error {
  constructor(curve: Curve) {
    super(`a point of ${curve.name} is not on the curve`);
  }
}

/** So many additions are worth one more thread, which takes a while to start. */
const COST_OF_THREAD = 100_000;
/** Each thread has its own copy of a job's points. */
const MAX_THREADS = 8;
/** A helper that takes many times longer than its work needs is taken for dead. */
const PATIENCE = { milliseconds: 1000, perAddition: 0.005 };

/** Lends a crew. Afterwards its helpers are gone, and their copies of the inputs erased. */
export function withCrew<T>(threads: Threads | undefined, work: (crew: Crew) => T): T {
  const crew = new Crew(threads);
  try {
    return work(crew);
  } finally {
    crew.dismiss();
  }
}

export function runAlone(job: Job): Uint8Array {
  const crew = new Crew(), output = crew.start(job);
  crew.finish();
  return output;
}

interface Assignment extends Posting {
  readonly cost: number;
  readonly isShared: boolean;
  /** Where the caller gets each part. No helper can write here, however late it is. */
  readonly results: readonly Uint8Array[];
  readonly collected: Set<number>;
}

export class Crew {
  readonly #helpers: Helper[] = [];
  readonly #assignments: Assignment[] = [];
  #threads?: Threads;

  constructor(threads?: Threads) {
    this.#threads = threads;
  }

  /** Helpers begin at once. The result holds the points of all the parts after `finish`. */
  start({ plan, inputs, cost }: Job): Uint8Array {
    this.#hire(this.#totalCost + cost);
    const isShared = this.#helpers.length > 0;
    const allocate = (bytes: number): ArrayBufferLike =>
      isShared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
    const share = (bytes: Uint8Array): Uint8Array => {
      const copy = new Uint8Array(allocate(bytes.length));
      copy.set(bytes);
      return copy;
    };
    const cut = (bytes: Uint8Array, end = 0): Uint8Array[] =>
      plan.parts.map(({ outputBytes }) => bytes.subarray(end, end += outputBytes));
    const result = new Uint8Array(plan.parts.reduce((sum, part) => sum + part.outputBytes, 0));
    const posting = {
      plan,
      inputs: isShared ? inputs.map(share) : inputs,
      outputs: isShared ? cut(share(result)) : [],
      nextPart: new Int32Array(allocate(4)),
      outcomes: new Int32Array(allocate(4 * plan.parts.length)),
    };
    this.#assignments.push({
      ...posting,
      cost,
      isShared,
      results: cut(result),
      collected: new Set(),
    });
    for (const helper of this.#helpers) post(helper, posting);
    return result;
  }

  /** Does what the helpers have not. It begins with the last job, so that few are loaded twice. */
  finish(onFraction?: OnFraction): void {
    const onPart = (): void => onFraction?.(this.#fractionDone);
    for (const assignment of this.#assignments.toReversed()) {
      runParts(assignment, () => Atomics.add(assignment.nextPart, 0, 1), onPart);
    }
    for (const assignment of this.#assignments) {
      const lost = collect(assignment);
      runParts(assignment, () => lost.pop() ?? Infinity, onPart);
    }
    onFraction?.(1);
  }

  dismiss(): void {
    const shared = this.#assignments.filter(({ isShared }) => isShared);
    // After a failure, parts are left. No helper begins another, and each ends by erasing its memory.
    const taken = shared.map(({ nextPart, outputs }) =>
      Atomics.exchange(nextPart, 0, outputs.length)
    );
    shared.forEach((assignment, at) => {
      awaitParts(assignment, taken[at]);
      for (const bytes of [...assignment.inputs, ...assignment.outputs]) bytes.fill(0);
    });
    for (const helper of this.#helpers.splice(0)) helper.terminate();
  }

  get #totalCost(): number {
    return this.#assignments.reduce((sum, { cost }) => sum + cost, 0);
  }

  /** It stays below 1, which `finish` reports once. */
  get #fractionDone(): number {
    const costDone = ({ cost, outcomes }: Assignment): number =>
      cost * outcomes.filter((outcome) => outcome !== Outcome.Open).length / outcomes.length;
    return this.#assignments.reduce((sum, one) => sum + costDone(one), 0) / (this.#totalCost + 1);
  }

  #hire(cost: number): void {
    const wanted = Math.min(this.#threads?.count ?? 1, MAX_THREADS, 1 + cost / COST_OF_THREAD);
    try {
      while (this.#helpers.length + 2 <= wanted) {
        const helper = this.#threads!.start(helperCode());
        this.#helpers.push(helper);
        for (const { plan, inputs, outputs, nextPart, outcomes, isShared } of this.#assignments) {
          if (isShared) post(helper, { plan, inputs, outputs, nextPart, outcomes });
        }
      }
    } catch {
      this.#threads = undefined;
    }
  }
}

function post(helper: Helper, posting: Posting): void {
  const kernel = proverKernel();
  try {
    helper.postMessage({ module: kernel.compiled, constants: kernel.initialBytes(), posting });
  } catch {
    // A helper that is told nothing takes no part.
  }
}

/** Runs parts on this thread, until `take` gives a number that is none. */
function runParts(assignment: Assignment, take: () => number, onPart: () => void): void {
  const { plan, results, outcomes, collected } = assignment;
  let part = take();
  if (part >= results.length) return;
  try {
    withWorkspace((workspace) => {
      workspace.allocate(plan.memoryBytes - proverKernel().end);
      const run = partRunner(assignment, workspace.memory, workspace.exports);
      for (; part < results.length; part = take()) {
        const points = run(part);
        if (!points) throw new OffCurveError(plan.curve);
        results[part].set(points);
        collected.add(part);
        Atomics.store(outcomes, part, Outcome.Done);
        onPart();
      }
    });
  } finally {
    if (part < results.length) Atomics.store(outcomes, part, Outcome.GivenUp);
  }
}

/** Copies what the helpers have made, and gives the parts that they failed at. */
function collect(assignment: Assignment): number[] {
  const { results, outputs, outcomes, collected } = assignment, lost: number[] = [];
  awaitParts(assignment, results.length);
  results.forEach((result, part) => {
    if (collected.has(part)) return;
    if (Atomics.load(outcomes, part) === Outcome.Done) result.set(outputs[part]);
    else lost.push(part);
  });
  return lost;
}

function awaitParts({ outcomes, cost, isShared }: Assignment, taken: number): void {
  if (!isShared) return;
  const deadline = performance.now() + PATIENCE.milliseconds + PATIENCE.perAddition * cost;
  for (let part = 0; part < Math.min(taken, outcomes.length); part++) {
    Atomics.wait(outcomes, part, Outcome.Open, deadline - performance.now());
  }
}
