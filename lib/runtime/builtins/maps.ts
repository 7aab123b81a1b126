/** Built-ins on maps. */

import { appendSlot, newList, newPair, pushItem } from "../memory/lists.ts";
import { findValue, forEachEntry, mapSize, removeEntry, setEntry } from "../memory/maps.ts";
import { cellOf, copyValue, setBool, setNil } from "../memory/value.ts";
import { KEY, listKeys } from "../vm/collections.ts";
import type { CircuitRule } from "../vm/circuit_rule.ts";
import type { Native, NativeBody, ParameterType } from "../vm/machine.ts";
import { ANY, MAP } from "./signatures.ts";

function method(
  name: string,
  others: ParameterType[],
  inCircuit: CircuitRule,
  run: NativeBody,
): Native {
  return { name, parameters: [MAP, ...others], method: "only", inCircuit, run };
}

export const MAPS: readonly Native[] = [
  {
    name: "keys",
    parameters: [MAP],
    method: true,
    inCircuit: { movesWires: true },
    run: (vm, out, map) => void listKeys(vm, out, cellOf(vm.heap, map)),
  },
  method("values", [], { movesWires: true }, ({ heap }, out, map) => {
    const list = newList(heap, out, mapSize(heap, cellOf(heap, map)));
    forEachEntry(heap, cellOf(heap, map), (_key, value) => pushItem(heap, list, value));
  }),
  method("entries", [], { movesWires: true }, ({ heap }, out, map) => {
    const list = newList(heap, out, mapSize(heap, cellOf(heap, map)));
    forEachEntry(
      heap,
      cellOf(heap, map),
      (key, value) => newPair(heap, appendSlot(heap, list), key, value),
    );
  }),
  method("contains_key", [KEY], { movesWires: true }, ({ heap }, out, map, key) => {
    setBool(heap, out, findValue(heap, cellOf(heap, map), key) !== 0);
  }),
  {
    name: "get",
    parameters: [MAP, KEY, ANY],
    method: "only",
    inCircuit: { movesWires: true, givesExisting: true },
    run({ heap }, out, map, key, fallback) {
      copyValue(heap, out, findValue(heap, cellOf(heap, map), key) || fallback);
    },
  },
  method("set", [KEY, ANY], { hasGadget: true }, ({ heap }, out, map, key, value) => {
    setEntry(heap, cellOf(heap, map), key, value);
    setNil(heap, out);
  }),
  {
    name: "remove",
    parameters: [MAP, KEY],
    method: "only",
    inCircuit: { movesWires: true, mutates: true, givesExisting: true, isResultOptional: true },
    run: ({ heap }, out, map, key) => void removeEntry(heap, out, cellOf(heap, map), key),
  },
];
