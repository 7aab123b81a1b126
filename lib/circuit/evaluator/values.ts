/** The values that exist only while a circuit is built, and numbers as a circuit sees them. */

import { reduce } from "../../field/scalar.ts";
import { Fault } from "../../memory/fault.ts";
import type { Foreign } from "../../memory/foreigners.ts";
import type { Heap } from "../../memory/heap.ts";
import { fitsInt, readExactInt, setExactInt } from "../../memory/ints.ts";
import type { Slot } from "../../memory/layout.ts";
import { setBool, setHandle, Tag, tagOf } from "../../memory/value.ts";
import { readField, setField } from "../../memory/wide_numbers.ts";
import type { Machine } from "../../vm/machine.ts";
import type { Comparison } from "../constraints/mod.ts";
import { constant, type Signal } from "../constraints/signal.ts";

/** Code that no circuit can express. */
export function invalid(message: string): Fault {
  return new Fault("InvalidCircuit", message);
}

/** An outer number that a `prove` block may fix as a constant. */
export interface Capture {
  readonly slot: Slot;
  readonly name: string;
  readonly isPublic: boolean;
}

/** What a wire would be as a constant, and the captures that must be fixed to make it one. */
export interface Recipe {
  readonly captures: readonly Capture[];
  readonly value: bigint;
}

/** A number that depends on the inputs. */
export class Wire implements Foreign {
  readonly byteSize = 128;

  constructor(
    readonly signal: Signal,
    readonly isBool = false,
    readonly recipe?: Recipe,
    readonly comparison?: Comparison,
  ) {}

  get typeName(): string {
    return this.isBool ? "Bool" : "Field";
  }

  toString(): string {
    throw invalid(
      "a wire has no text, because its value is not known while the circuit is built; " +
        "make the text outside the circuit",
    );
  }
}

/**
 * Stands for a value that a circuit cannot have, such as a choice between two strings. Only using
 * it is an error, since the value of an `if` at the end of a function is often wanted by nobody.
 */
export class Unusable implements Foreign {
  readonly byteSize = 128;

  constructor(private readonly message: string) {}

  refuse(): never {
    throw invalid(this.message);
  }

  get typeName(): string {
    return this.refuse();
  }

  toString(): string {
    return this.refuse();
  }
}

export function setForeign(vm: Machine, out: Slot, object: Foreign): void {
  setHandle(vm.heap, out, Tag.Foreign, vm.foreigners.add(object));
}

/** The wire in a slot, if there is one. Asking counts as using the value. */
export function wireAt(vm: Machine, slot: Slot): Wire | undefined {
  if (tagOf(vm.heap, slot) !== Tag.Foreign) return undefined;
  const object = vm.foreignAt(slot);
  if (object instanceof Unusable) object.refuse();
  return object instanceof Wire ? object : undefined;
}

/** Unlike `wireAt`, this does not count as using the value. */
export function isWire(vm: Machine, slot: Slot): boolean {
  return tagOf(vm.heap, slot) === Tag.Foreign && vm.foreignAt(slot) instanceof Wire;
}

export function isUnusable(vm: Machine, slot: Slot): boolean {
  return tagOf(vm.heap, slot) === Tag.Foreign && vm.foreignAt(slot) instanceof Unusable;
}

/** A known Int, Field or Bool. Only an Int can be negative. */
export function integerAt(heap: Heap, slot: Slot): bigint | undefined {
  switch (tagOf(heap, slot)) {
    case Tag.Int:
      return readExactInt(heap, slot);
    case Tag.Field:
      return readField(heap, slot);
    case Tag.False:
      return 0n;
    case Tag.True:
      return 1n;
  }
}

/** Any number, known or not. */
export function signalAt(vm: Machine, slot: Slot): Signal | undefined {
  const known = integerAt(vm.heap, slot);
  return known === undefined ? wireAt(vm, slot)?.signal : constant(known);
}

export function isBoolAt(vm: Machine, slot: Slot): boolean {
  const tag = tagOf(vm.heap, slot);
  return tag === Tag.True || tag === Tag.False || wireAt(vm, slot)?.isBool === true;
}

/** An Int if the value fits one, and else a Field. */
export function setInteger(heap: Heap, out: Slot, value: bigint): void {
  if (fitsInt(value)) setExactInt(heap, out, value);
  else setField(heap, out, reduce(value));
}

/** A wire, or a known value if the signal is a constant. That is never negative, as no wire is. */
export function setSignal(
  vm: Machine,
  out: Slot,
  signal: Signal,
  isBool = false,
  recipe?: Recipe,
): void {
  const known = signal.constant;
  if (known === undefined) setForeign(vm, out, new Wire(signal, isBool, recipe));
  else if (isBool && known <= 1n) setBool(vm.heap, out, known === 1n);
  else setInteger(vm.heap, out, known);
}
