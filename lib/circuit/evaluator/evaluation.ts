/** The state of one pass over a circuit's body. */

import type { Prototype } from "../../bytecode/program.ts";
import type { Slot } from "../../memory/layout.ts";
import { pcOf } from "../../vm/frames.ts";
import type { Machine } from "../../vm/machine.ts";
import type { TraceFrame } from "../../vm/runtime_error.ts";
import { CircuitBuilder } from "../constraints/mod.ts";
import { signed } from "../constraints/signal.ts";
import { Ledger } from "./containers.ts";
import { Journal } from "./journal.ts";
import { Kept } from "./kept.ts";
import { type Frame, HEAD, Origins } from "./origins.ts";
import { integerAt, invalid, wireAt } from "./values.ts";

/** The uses for which a number must be known while the circuit is built. */
export type KnownUse = "a loop bound" | "an index" | "an exponent" | "a bit width";

/** A captured value that has become a constant of the circuit. */
export interface Fixed {
  readonly name: string;
  readonly isPublic: boolean;
  readonly use: KnownUse;
  readonly place: TraceFrame;
}

/** A captured value that is no number, and so cannot be an input. */
export interface NonNumber {
  readonly name: string;
  readonly place: TraceFrame;
}

const BYTES_PER_ORIGIN = 200;

export class Evaluation {
  readonly origins: Origins = new Origins();
  /** Values that last as long as the pass. */
  readonly kept: Kept;
  readonly ledger: Ledger;
  readonly journal: Journal;
  readonly nonNumbers: NonNumber[] = [];
  /** Every function that has run. */
  readonly functions: Set<Prototype> = new Set();
  /** Whether the pass has gone on past an error, so that its circuit counts for nothing. */
  hasPostponedError = false;
  /** Whether the inputs have been declared, and the body is running. */
  hasBegun = false;
  /** The running frame. Its pc is in the VM's own record. */
  frame!: Frame;

  readonly #builder: CircuitBuilder;
  #circuitBytes = 0;

  /**
   * `fixed` is keyed by the slots of outer values, and carries over from pass to pass. With
   * `mayPostpone`, the pass goes on past an error that fixing a captured value would cure.
   */
  constructor(
    readonly vm: Machine,
    readonly fixed: Map<Slot, Fixed>,
    readonly mayPostpone: boolean,
  ) {
    this.kept = new Kept(vm);
    this.ledger = new Ledger(vm.heap, this.kept);
    this.journal = new Journal(vm.heap, this.ledger, new Kept(vm));
    this.#builder = new CircuitBuilder({ onWork: (terms, bytes) => this.charge(terms, bytes) });
  }

  /** The builder, set to put its constraints down to the running instruction. */
  get builder(): CircuitBuilder {
    this.#builder.origin = this.#origin;
    return this.#builder;
  }

  get place(): TraceFrame {
    return this.origins.place(this.#origin);
  }

  get #origin(): number {
    const { frame, vm } = this;
    return this.origins.at(frame, this.hasBegun ? pcOf(vm.heap, frame.base) : HEAD);
  }

  /** Holds work and memory outside the VM's heap to the VM's limits. */
  charge(instructions: number, bytes: number): void {
    const { heap } = this.vm;
    heap.meter.spend(instructions);
    this.#circuitBytes += bytes;
    const total = this.#circuitBytes + this.origins.count * BYTES_PER_ORIGIN + heap.oldBytes;
    if (total > heap.limit) throw heap.limitFault();
  }

  /**
   * The value of a known number, or of a wire whose captures can be fixed. This pass then goes on
   * only to find more of those, since it has used them as wires.
   */
  tryToKnow(value: Slot, use: KnownUse): bigint | undefined {
    const wire = wireAt(this.vm, value);
    if (!wire) return integerAt(this.vm.heap, value);
    const { recipe } = wire;
    // An index can be a wire, so a public one need not cost a new key for each of its values.
    if (!recipe || use === "an index" && recipe.captures.some(({ isPublic }) => isPublic)) return;
    for (const { slot, name, isPublic } of recipe.captures) {
      if (!this.fixed.has(slot)) this.fixed.set(slot, { name, isPublic, use, place: this.place });
    }
    return signed(recipe.value);
  }

  /** Gives `undefined` only for what is no number. */
  know(value: Slot, use: KnownUse): bigint | undefined {
    const known = this.tryToKnow(value, use);
    if (known !== undefined || !wireAt(this.vm, value)) return known;
    const advice = use === "a loop bound"
      ? "loop to a fixed limit, and put the body under `if i < bound`"
      : "use a constant";
    throw invalid(
      `${use} cannot depend on a wire, because the shape of a circuit is settled before its ` +
        `inputs are known; ${advice}`,
    );
  }

  release(): void {
    this.kept.release();
    this.journal.kept.release();
  }
}
