/** Built-ins on lists. Those that call back walk a snapshot, as `for` does. */

import {
  appendSlot,
  itemOf,
  listLength,
  newList,
  newPair,
  popItem,
  pushItem,
} from "../memory/lists.ts";
import { cellOf, setNil } from "../memory/value.ts";
import type { Native } from "../vm/machine.ts";
import { sortPositions } from "./order.ts";
import { scripted } from "./scripted.ts";
import { ANY, FUNCTION, LIST, type Traits } from "./signatures.ts";

function withCallback(name: string, body: string, traits?: Traits): Native {
  const signature = { name, parameters: [LIST, FUNCTION], method: true, ...traits } as const;
  return scripted(signature, `fn ${name}(items, f) { ${body} }`);
}

/**
 * With a function, this is a stable merge sort from the bottom up. The other case is a function of
 * its own so that its errors do not get the advice about `f`.
 */
const SORT = `fn sort(items, f?) {
  if f == nil {
    fn in_order(values) {
      let sorted = []
      for position in sorted_positions(values) { sorted.push(values[position]) }
      sorted
    }
    return in_order(items)
  }
  mut from = []
  mut to = []
  for item in items { from.push(item); to.push(item) }
  let count = from.len()
  mut width = 1
  while width < count {
    mut out = 0
    while out < count {
      mut left = out
      let middle = if count - out > width { out + width } else { count }
      mut right = middle
      let end = if count - middle > width { middle + width } else { count }
      while out < end {
        if left < middle && (right >= end || f(from[left], from[right]) <= 0) {
          to[out] = from[left]
          left = left + 1
        } else {
          to[out] = from[right]
          right = right + 1
        }
        out = out + 1
      }
    }
    let merged = to
    to = from
    from = merged
    width = width * 2
  }
  from
}`;

export const LISTS: readonly Native[] = [
  {
    name: "push",
    parameters: [LIST, ANY],
    method: true,
    inCircuit: { movesWires: true, mutates: true, appends: true },
    run({ heap }, out, list, item) {
      pushItem(heap, cellOf(heap, list), item);
      setNil(heap, out);
    },
  },
  {
    name: "pop",
    parameters: [LIST],
    method: true,
    inCircuit: { movesWires: true, mutates: true, givesExisting: true, isResultOptional: true },
    run: ({ heap }, out, list) => popItem(heap, out, cellOf(heap, list)),
  },
  {
    name: "zip",
    parameters: [LIST, LIST],
    method: true,
    inCircuit: { movesWires: true },
    run({ heap }, out, first, second) {
      const left = cellOf(heap, first), right = cellOf(heap, second);
      const count = Math.min(listLength(heap, left), listLength(heap, right));
      const pairs = newList(heap, out, count);
      for (let index = 0; index < count; index++) {
        newPair(
          heap,
          appendSlot(heap, pairs),
          itemOf(heap, left, index),
          itemOf(heap, right, index),
        );
      }
    },
  },
  withCallback("map", "let all = []; for item in items { all.push(f(item)) }; all"),
  withCallback("filter", "let all = []; for item in items { if f(item) { all.push(item) } }; all"),
  withCallback("for_each", "for item in items { f(item) }", { olderNames: ["forEach"] }),
  withCallback("find", "for item in items { if f(item) { return item } }"),
  withCallback("any", "for item in items { if f(item) { return true } }; false"),
  withCallback("all", "for item in items { if !f(item) { return false } }; true", {
    inCircuit: { isConjunction: true },
  }),
  withCallback(
    "flat_map",
    `let all = []
    for item in items {
      let part = f(item)
      if typeof(part) == "List" { for inner in part { all.push(inner) } } else { all.push(part) }
    }
    all`,
    { olderNames: ["flatMap"] },
  ),
  scripted(
    { name: "reduce", parameters: [LIST, ANY, FUNCTION], method: true },
    "fn reduce(items, total, f) { for item in items { total = f(total, item) }; total }",
  ),
  scripted(
    {
      name: "sort",
      parameters: [LIST, FUNCTION],
      required: 1,
      method: true,
      advice: "the function given to `sort` must give a negative, zero or positive Int",
    },
    SORT,
    { sorted_positions: "%sort" },
  ),
  { name: "%sort", parameters: [LIST], run: sortPositions },
];
