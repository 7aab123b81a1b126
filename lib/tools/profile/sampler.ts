/**
 * Profiles one VM. The engines write what they are doing into one word of shared memory, and count
 * calls beside it. A second thread looks at that word often, and so the program reads no clock.
 *
 *     | the activity: a row's number, doubled, plus 1 in compiled code | each row's calls, in 64 bits |
 */

import type { Program, Prototype } from "../../language/bytecode/program.ts";
import type { Builtins, MachineOptions, Native, Profiler } from "../../runtime/vm/machine.ts";
import type { Routine } from "../../runtime/vm/routine.ts";
import { type TraceFrame, traceFrame } from "../../runtime/vm/runtime_error.ts";
import { WASM_PAGE_BYTES } from "../../support/wasm/module.ts";

export interface Row {
  /** A function, a built-in, or some work of the runtime. */
  readonly subject: TraceFrame;
  readonly kind: "function" | "built-in" | "runtime";
  /** Unknown for the built-ins whose work compiled code may do by itself. */
  readonly calls?: number;
  /** The time spent in the subject itself, not counting its callees. */
  readonly milliseconds: number;
  readonly compiledMilliseconds: number;
}

/** What the two threads share. */
export interface Samples {
  /**
   * Two words: the current activity, negative until the run starts, and whether the run is over.
   */
  readonly words: Int32Array;
  /** The time sampled so far, indexed by activity. */
  readonly milliseconds: Float64Array;
}

/** Extra rows for built-ins and for code linked during the run. Any more share the last row. */
const SPARE_ROWS = 4096;
const COUNTER_BYTES = 8;

/** The work of the second thread. The intervals vary, so as not to fall in step with a loop. */
export function sample({ words, milliseconds }: Samples): void {
  let last = performance.now();
  while (Atomics.wait(words, 1, 0, 0.1 + 0.4 * Math.random()) === "timed-out") {
    const activity = Atomics.load(words, 0), now = performance.now();
    if (activity >= 0) milliseconds[activity] += now - last;
    last = now;
  }
}

export class Sampler implements Profiler {
  readonly memory: WebAssembly.Memory;
  readonly samples: Samples;
  readonly #words: Int32Array;
  readonly #capacity: number;
  readonly #subjects: (Pick<Row, "subject" | "kind"> & { readonly isCounted: boolean })[] = [];
  readonly #rows = new Map<Prototype | string, number>();
  /**
   * A cache by routine number, which spares the interpreter a look-up. The routine is kept because
   * its number may be reused for another.
   */
  readonly #routines: Routine[] = [];
  readonly #routineRows: number[] = [];
  readonly #interpretedCalls: Float64Array;

  constructor(program: Program) {
    const capacity = this.#capacity = program.prototypes.length + SPARE_ROWS;
    const pages = Math.ceil((1 + capacity) * COUNTER_BYTES / WASM_PAGE_BYTES);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    this.#words = new Int32Array(this.memory.buffer);
    this.#words[0] = -1;
    this.#interpretedCalls = new Float64Array(capacity);
    const times = new SharedArrayBuffer(2 * capacity * Float64Array.BYTES_PER_ELEMENT);
    this.samples = { words: this.#words, milliseconds: new Float64Array(times) };
  }

  /** Gives a copy of `options` that makes a VM report to this profiler. */
  instrument(options: MachineOptions): MachineOptions {
    const { builtins, host, prover } = options, { wait } = host;
    return {
      ...options,
      profiler: this,
      builtins: this.#watchBuiltins(builtins),
      host: { ...host, wait: wait && ((time) => this.during("sleeping", () => host.wait!(time))) },
      prover: prover && {
        prove: (vm, site, base) => this.during("proving", () => prover.prove(vm, site, base)),
        verify: (proof) => prover.verify(proof),
      },
    };
  }

  interpreting(routine: Routine): void {
    this.#words[0] = 2 * this.#rowOf(routine);
  }

  countCall(routine: Routine): void {
    this.#interpretedCalls[this.#rowOf(routine)]++;
  }

  compiledActivityOf(routine: Routine): number {
    return 2 * this.#rowOf(routine) + 1;
  }

  counterOf(routine: Routine): number {
    return (1 + this.#rowOf(routine)) * COUNTER_BYTES;
  }

  during<T>(work: string, action: () => T): T {
    const before = this.#words[0];
    this.#words[0] = 2 * this.#row(work, { name: work }, "runtime");
    try {
      return action();
    } finally {
      this.#words[0] = before;
    }
  }

  /** Ends the sampling. Gives what took any time or was called, slowest first. */
  finish(): Row[] {
    const { words, milliseconds } = this.samples;
    words[0] = -1;
    Atomics.store(words, 1, 1);
    const compiledCalls = new BigUint64Array(this.memory.buffer, COUNTER_BYTES);
    return this.#subjects.map(({ subject, kind, isCounted }, row): Row => ({
      subject,
      kind,
      calls: isCounted ? this.#interpretedCalls[row] + Number(compiledCalls[row]) : undefined,
      milliseconds: milliseconds[2 * row] + milliseconds[2 * row + 1],
      compiledMilliseconds: milliseconds[2 * row + 1],
    })).filter(({ calls, milliseconds }) => calls || milliseconds > 0)
      .sort((a, b) => b.milliseconds - a.milliseconds || (b.calls ?? 0) - (a.calls ?? 0));
  }

  #rowOf(routine: Routine): number {
    const { id } = routine;
    if (this.#routines[id] !== routine) {
      const kind = routine.module.isBuiltin ? "built-in" : "function";
      this.#routines[id] = routine;
      this.#routineRows[id] = this.#row(routine.prototype, traceFrame(routine, 0), kind);
    }
    return this.#routineRows[id];
  }

  #row(key: Prototype | string, subject: TraceFrame, kind: Row["kind"]): number {
    let row = this.#rows.get(key);
    if (row !== undefined) return row;
    row = Math.min(this.#subjects.length, this.#capacity - 1);
    this.#subjects[row] = row === this.#capacity - 1
      ? { subject: { name: "other functions" }, kind: "runtime", isCounted: false }
      : { subject, kind, isCounted: typeof key !== "string" };
    this.#rows.set(key, row);
    return row;
  }

  #watchBuiltins(builtins: Builtins): Builtins {
    const words = this.#words;
    const natives = builtins.natives.map((native): Native => {
      if (native.script) return native;
      const { name, run } = native, activity = 2 * this.#row(`${name}()`, { name }, "built-in");
      return {
        ...native,
        // After an error the activity is not restored, as the engine that resumes sets it itself.
        run(vm, out, first, second, third, count): void {
          const before = words[0];
          words[0] = activity;
          run(vm, out, first, second, third, count);
          words[0] = before;
        },
      };
    });
    return { ...builtins, natives };
  }
}
