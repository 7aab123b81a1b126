/** Choosing between two values by a wire. Lists and maps are chosen item by item. */

import type { Address, Slot } from "../../memory/layout.ts";
import { cellOf, copyValue, haveSameBits, highWord, setWords, tagOf } from "../../memory/value.ts";
import { areAtomsEqual } from "../../vm/comparison.ts";
import { aType } from "../../vm/type_names.ts";
import type { Signal } from "../constraints/mod.ts";
import {
  contentsOf,
  copyShape,
  haveSameShape,
  isList,
  isMap,
  isMutable,
  positionOf,
} from "./containers.ts";
import type { Evaluation } from "./evaluation.ts";
import type { Changes } from "./journal.ts";
import { contentKey } from "./places.ts";
import { isBoolAt, isUnusable, setForeign, setSignal, signalAt, Unusable } from "./values.ts";

/** The state in which one of the two values is to be read. */
export interface Side {
  /** What it has written over the state of the heap. */
  readonly changes: Changes;
  /** Containers born since this time can be reached from this side alone. */
  readonly since: number;
}

/** The heap as it is, with every container taken to be shared. */
const AS_IT_IS: Side = { changes: new Map(), since: Infinity };

export const SELECTED =
  "a wire chose between it and another, and a write cannot follow that choice";

/**
 * The choice between two containers is a third. A write to one of them would not show in the
 * others, so all are frozen, unless the new one is the only way left to reach the other two.
 */
export class Selection {
  readonly #pending: [out: Slot, a: Slot, b: Slot][] = [];
  readonly #results = new Map<string, Address>();
  /** For each container that has gone into a choice, the slot of the result. */
  readonly #absorbed = new Map<Address, Slot>();

  constructor(
    private readonly run: Evaluation,
    private readonly condition: Signal,
    private readonly sides: readonly [Side, Side] = [AS_IT_IS, AS_IT_IS],
  ) {}

  /** `a` if the condition is 1, else `b`. `out` must be a root or new, and neither of them. */
  select(out: Slot, a: Slot, b: Slot): void {
    this.#pending.push([out, a, b]);
    // The loop also visits what it adds, which keeps deep data off the JavaScript stack.
    for (const task of this.#pending) this.#selectOne(...task);
    this.#pending.length = 0;
  }

  #selectOne(out: Slot, a: Slot, b: Slot): void {
    const { vm } = this.run, { heap } = vm;
    const refused = [a, b].find((value) => isUnusable(vm, value));
    if (refused || haveSameBits(heap, a, b)) return copyValue(heap, out, refused ?? a);
    if (haveSameShape(heap, a, b)) return this.#selectContents(out, a, b);
    // Equal is not enough for two tensors, which can change, nor for `1` and `1.0`.
    const areAlike = tagOf(heap, a) === tagOf(heap, b) && !isMutable(heap, a);
    if (areAlike && areAtomsEqual(vm, a, b)) return copyValue(heap, out, a);
    const x = signalAt(vm, a), y = signalAt(vm, b);
    if (!x || !y) return setForeign(vm, out, new Unusable(this.#refusal(a, b)));
    const chosen = this.run.builder.select(this.condition, x, y);
    setSignal(vm, out, chosen, isBoolAt(vm, a) && isBoolAt(vm, b));
  }

  #selectContents(out: Slot, a: Slot, b: Slot): void {
    const { vm, ledger, journal } = this.run, { heap } = vm;
    const pair = `${cellOf(heap, a)} ${cellOf(heap, b)}`, earlier = this.#results.get(pair);
    if (earlier) return setWords(heap, out, earlier, highWord(heap, a));
    const slots = copyShape(vm, out, a);
    this.#results.set(pair, cellOf(heap, out));
    ledger.recordBirth(out);
    const [left, right] = [a, b].map((container, i) => {
      this.#absorb(out, container, this.sides[i]);
      return contentsOf(heap, container).map((content) => {
        const key = contentKey(cellOf(heap, container), positionOf(heap, container, content));
        const change = this.sides[i].changes.get(key);
        return change ? journal.kept.slot(change.value) : content;
      });
    });
    slots.forEach((slot, i) => this.#pending.push([slot, left[i], right[i]]));
  }

  #absorb(result: Slot, container: Slot, { since }: Side): void {
    const { ledger, journal, vm: { heap } } = this.run;
    const rival = this.#absorbed.get(cellOf(heap, container));
    const isShared = !ledger.isBornSince(cellOf(heap, container), since) ||
      ledger.reasonFrozen(container);
    if (rival === undefined && !isShared) {
      this.#absorbed.set(cellOf(heap, container), journal.kept.slot(journal.kept.add(result)));
    } else for (const one of [result, rival ?? container]) ledger.freeze(one, SELECTED);
  }

  #refusal(a: Slot, b: Slot): string {
    const { vm, place: { line } } = this.run, { heap } = vm;
    const [first, second] = [a, b].map((value) => aType(vm, value));
    const choice = first !== second
      ? `${first} and ${second}`
      : !isList(heap, a) && !isMap(heap, a)
      ? `${first} and another`
      : isList(heap, a)
      ? "lists of different lengths"
      : "maps that differ in their keys, or in the order of their keys";
    return `this value depends on a wire${line ? ` (on line ${line})` : ""}, which would have to ` +
      `choose between ${choice}; a circuit can choose only between numbers, or lists and maps of ` +
      "one shape, so give a number in every case";
  }
}
