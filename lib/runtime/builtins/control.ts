/** Built-ins on generators and results, and the intrinsics that compiled patterns and spread call. */

import { Fault } from "../memory/fault.ts";
import { isShape } from "../memory/key_tables.ts";
import type { Address } from "../memory/layout.ts";
import { copyRecord, forEachEntry, keysOf, mapSize, setEntry } from "../memory/maps.ts";
import { GeneratorField, newGenerator } from "../memory/suspension.ts";
import { partOf } from "../memory/tuples.ts";
import { cellOf, copyValue, setNil, Tag, tagOf } from "../memory/value.ts";
import { ERR } from "../vm/cases.ts";
import { displayBriefly } from "../vm/display.ts";
import { routineOfClosure } from "../vm/frames.ts";
import { isDone } from "../vm/generators.ts";
import type { Machine, Native } from "../vm/machine.ts";
import { aType, mismatch } from "../vm/type_names.ts";
import { scripted } from "./scripted.ts";
import { accepting, ANY, MAP } from "./signatures.ts";

const GENERATOR = accepting("a Generator", Tag.Generator);

export const CONTROL: readonly Native[] = [
  {
    name: "%generator",
    parameters: [accepting("a function", Tag.Closure)],
    run(vm, out, body) {
      const closure = cellOf(vm.heap, body), { prototype } = routineOfClosure(vm, closure);
      if (!prototype.isGenerator) throw mismatch("this function is not the body of a generator");
      newGenerator(vm.heap, out, closure, prototype.maxSlots);
    },
  },
  scripted(
    { name: "next", parameters: [GENERATOR], method: "only" },
    `fn next(generator) {
      for value in generator { return {value: value, done: false} }
      return {value: result_of(generator), done: true}
    }`,
  ),
  {
    name: "%result_of",
    parameters: [GENERATOR],
    inCircuit: { movesWires: true, givesExisting: true },
    run({ heap }, out, generator) {
      const cell = cellOf(heap, generator);
      if (isDone(heap, cell)) copyValue(heap, out, heap.get(cell + GeneratorField.Saved));
      else setNil(heap, out);
    },
  },
  {
    name: "unwrap_or",
    parameters: [accepting("an Option or a Result", Tag.Variant), ANY],
    method: "only",
    inCircuit: { movesWires: true, givesExisting: true },
    run(vm, out, value, fallback) {
      const { heap } = vm, { enumId, name, size } = vm.cases.of(heap, value);
      if (enumId !== 0) throw mismatch(`${aType(vm, value)} has no method \`unwrap_or\``);
      const isPresent = size > 0 && name !== ERR.name;
      copyValue(heap, out, isPresent ? partOf(heap, value, 0) : fallback);
    },
  },
  {
    name: "%spread_map",
    parameters: [MAP, ANY],
    inCircuit: { movesWires: true, mutates: true, givesExisting: true },
    run(vm, out, target, source) {
      const { heap } = vm;
      if (tagOf(heap, source) !== Tag.Map) {
        throw mismatch(`cannot spread ${aType(vm, source)} into a map`);
      }
      heap.meter.spend(mapSize(heap, cellOf(heap, source)));
      spreadMap(vm, cellOf(heap, target), cellOf(heap, source));
      copyValue(heap, out, target);
    },
  },
  // A `verify` block does nothing in a normal run. `ach test` replaces this built-in.
  { name: "%verify", parameters: [ANY, ANY], run: ({ heap }, out) => setNil(heap, out) },
  {
    name: "%no_match",
    parameters: [ANY],
    inCircuit: { hasGadget: true },
    run(vm, _out, value) {
      throw new Fault("MatchError", `no pattern matches ${displayBriefly(vm, value)}`);
    },
  },
];

/** A copy of a record is a record of the same shape, and so as fast to use. */
function spreadMap({ heap }: Machine, target: Address, source: Address): void {
  if (mapSize(heap, target) === 0 && isShape(heap, keysOf(heap, source))) {
    copyRecord(heap, target, source);
  } else forEachEntry(heap, source, (key, value) => setEntry(heap, target, key, value));
}
