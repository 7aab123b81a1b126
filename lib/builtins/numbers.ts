/** Built-ins on Ints, and conversions between numbers. */

import { Op } from "../bytecode/opcodes.ts";
import { ORDER, reduce } from "../field/scalar.ts";
import { Fault } from "../memory/fault.ts";
import { fitsInt, readInt, setExactInt } from "../memory/ints.ts";
import type { Slot } from "../memory/layout.ts";
import { readString } from "../memory/strings.ts";
import { copyValue, Tag, tagOf } from "../memory/value.ts";
import { readBigInt, readField, setField } from "../memory/wide_numbers.ts";
import { arithmetic, negate, setCheckedInt } from "../vm/arithmetic.ts";
import { compare } from "../vm/comparison.ts";
import { displayBriefly } from "../vm/display.ts";
import type { Machine, Native } from "../vm/machine.ts";
import { mismatch } from "../vm/type_names.ts";
import { boundedValue, type Digits, readDigits, valueModulo } from "./digits.ts";
import { accepting, INT, readScalar, STRING } from "./signatures.ts";

const NUMBER = accepting("a number", Tag.Int, Tag.Field, Tag.BigInt);

function readSigned(vm: Machine, text: Slot, what: string): [sign: bigint, digits: Digits] {
  const trimmed = readString(vm.heap, text).trim();
  const digits = readDigits(trimmed.replace(/^[+-]/, ""));
  if (digits && (what !== "an Int" || digits.prefix === "")) {
    return [trimmed.startsWith("-") ? -1n : 1n, digits];
  }
  throw mismatch(`cannot read ${displayBriefly(vm, text)} as ${what}`);
}

function extreme(name: string, sign: number): Native {
  return {
    name,
    parameters: [NUMBER, NUMBER],
    method: true,
    run: (vm, out, a, b) => copyValue(vm.heap, out, sign * compare(vm, a, b) >= 0 ? a : b),
  };
}

export const NUMBERS: readonly Native[] = [
  {
    name: "parse_int",
    parameters: [STRING],
    run(vm, out, text) {
      const [sign, digits] = readSigned(vm, text, "an Int");
      const value = sign * boundedValue(digits, 60);
      if (fitsInt(value)) return setExactInt(vm.heap, out, value);
      const message = `${displayBriefly(vm, text)} is outside the range of an Int`;
      throw new Fault("IntegerOverflow", message);
    },
  },
  {
    name: "to_field",
    parameters: [accepting("an Int, a Field or a String", Tag.Int, Tag.Field, Tag.String)],
    method: true,
    run(vm, out, value) {
      const { heap } = vm;
      if (tagOf(heap, value) !== Tag.String) return setField(heap, out, readScalar(heap, value));
      const [sign, digits] = readSigned(vm, value, "a Field");
      heap.meter.spend(digits.digits.length);
      setField(heap, out, reduce(sign * valueModulo(digits, ORDER)));
    },
  },
  {
    name: "to_int",
    parameters: [NUMBER],
    method: true,
    run({ heap }, out, value) {
      const tag = tagOf(heap, value);
      if (tag === Tag.Int) copyValue(heap, out, value);
      else setCheckedInt(heap, out, (tag === Tag.Field ? readField : readBigInt)(heap, value));
    },
  },
  {
    name: "abs",
    parameters: [INT],
    method: true,
    run(vm, out, value) {
      if (readInt(vm.heap, value) < 0) negate(vm, out, value);
      else copyValue(vm.heap, out, value);
    },
  },
  extreme("min", -1),
  extreme("max", 1),
  {
    name: "pow",
    parameters: [NUMBER, INT],
    method: true,
    run: (vm, out, base, exponent) => arithmetic(vm, Op.Pow, out, base, exponent),
  },
];
