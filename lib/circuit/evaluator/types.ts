/** What types mean in a circuit, where a wire is a number but neither an Int nor a Field. */

import type { Constant, Type } from "../../bytecode/program.ts";
import { SCRATCH, type Slot } from "../../memory/layout.ts";
import { findValue } from "../../memory/maps.ts";
import { setString } from "../../memory/strings.ts";
import { cellOf } from "../../memory/value.ts";
import { contentsOf, isList, isMap } from "./containers.ts";
import type { Evaluation } from "./evaluation.ts";
import { truthOf } from "./operators.ts";
import { integerAt, invalid, isWire, wireAt } from "./values.ts";

const NUMBER_TYPES: readonly string[] = ["Int", "Number", "Field", "Bool"];

/** Constrains each number in `value` that the type in `constant` allows only to be a Bool. */
export function enforceBools(run: Evaluation, constant: number, value: Slot): void {
  walk(run, constant, value, (part, options) => {
    if (options.length > 0 && options.every((option) => isNamed(option, "Bool"))) {
      truthOf(run, part);
    }
    return options.length === 1;
  });
}

/** The VM can answer a test of a type unless it asks which kind of number a wire is. */
export function requireDecidable(run: Evaluation, constant: number, value: Slot): void {
  walk(run, constant, value, (part, options) => {
    if (options.some((option) => isNamed(option, "Any"))) return false;
    if (!wireAt(run.vm, part) || options.length === 0) return true;
    throw invalid(
      "a test of a type cannot tell whether a wire is an Int, a Field or a Bool, because all " +
        "are field elements in a circuit; test its value, as with `range_check`",
    );
  });
}

function isNamed(type: Type, name: string): boolean {
  return type.form === "name" && type.name === name;
}

/**
 * Calls `visit` with each part of the value that the type describes, and the options of the type
 * that fit its outside. `visit` says whether to look inside.
 */
function walk(
  run: Evaluation,
  constant: number,
  whole: Slot,
  visit: (part: Slot, options: readonly Type[]) => boolean,
): void {
  const { vm: { heap }, frame: { routine: { prototype } } } = run;
  const { type: root } = prototype.constants[constant] as Extract<Constant, { kind: "type" }>;
  const pending: [Type, Slot][] = [[root, whole]], seen = new Map<Type, Set<Slot>>();
  for (const [type, value] of pending) {
    const slots = seen.get(type) ?? new Set();
    if (slots.has(value)) continue;
    seen.set(type, slots.add(value));
    const options = optionsOf(run, type).filter((option) => fitsOutside(run, option, value));
    if (!visit(value, options)) continue;
    for (const option of options) {
      if (option.form === "list") {
        for (const item of contentsOf(heap, value)) pending.push([option.item, item]);
      }
      for (const field of option.form === "record" ? option.fields : []) {
        setString(heap, SCRATCH, field.name);
        const found = findValue(heap, cellOf(heap, value), SCRATCH);
        if (found !== 0) pending.push([field.type, found]);
      }
    }
  }
}

/** With unions and aliases written out, which the verifier keeps within bounds. */
function optionsOf(run: Evaluation, type: Type): Type[] {
  run.vm.heap.meter.spend(1);
  if (type.form === "union") return type.options.flatMap((option) => optionsOf(run, option));
  if (type.form !== "alias") return [type];
  return optionsOf(run, run.frame.routine.module.program.aliases![type.index].type);
}

/** Only numbers, lists and maps are of interest. */
function fitsOutside({ vm }: Evaluation, type: Type, value: Slot): boolean {
  if (isNamed(type, "Any")) return true;
  if (type.form === "list" || isNamed(type, "List")) return isList(vm.heap, value);
  if (type.form === "record" || isNamed(type, "Map")) return isMap(vm.heap, value);
  return type.form === "name" && NUMBER_TYPES.includes(type.name) &&
    (integerAt(vm.heap, value) !== undefined || isWire(vm, value));
}
