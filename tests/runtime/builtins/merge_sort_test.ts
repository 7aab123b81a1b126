import assert from "node:assert/strict";
import { run } from "../../harness/run.ts";

const KEYS = {
  numbers: "if r % 3 == 0 { r % 50 * 0.5 } else { r % 25 - 3 }",
  "Ints past 2^53": "9007199254740990 + r % 9",
  "numbers and NaN": "if r % 9 == 0 { 0.0 / 0.0 } else { r % 7 }",
  "strings that share a start": '"ab\\u0000é".repeat(r % 4) + "c".repeat(r % 5 / 2)',
  "wide strings": '["€", "z", "é"][r % 3] + r % 5',
  lists: '[r % 3, "k" + r % 7]',
  "lists that may be empty": "[r % 3, r % 2][..r % 5]",
};

for (const [name, key] of Object.entries(KEYS)) {
  Deno.test(`sort_by is stable, and agrees with compare, on ${name}`, () => {
    const { lines, error } = run(`mut seed = 7
      for count in [0, 1, 2, 3, 17, 200] {
        let items = [...0..count].map(fn(at) { seed = seed * 16807 % 2147483647; let r = seed; [${key}, at] })
        let order = fn(sorted) { sorted.map(fn(item) { item[1] }) }
        let expected = order(items.sort(fn(a, b) { compare(a[0], b[0]) }))
        print(order(items.sort_by(fn(item) { item[0] })) == expected)
      }`);
    assert.deepEqual([error, lines], [undefined, Array(6).fill("true")]);
  });
}

function costOf(source) {
  const { error, vm } = run(source, { instructions: 1e9 });
  assert.ifError(error);
  return 1e9 - vm.heap.meter.remaining;
}

Deno.test("comparing pays for each level of nested lists", () => {
  const nested = "mut d = 1; for _ in 0..90 { d = [d] }; let all = [d].repeat(100)";
  assert(costOf(`${nested}; compare(all, all)`) - costOf(nested) >= 90 * 100);
});

Deno.test("keys that are in order are compared fewer than twice each", () => {
  const keys = "let keys = [...0..4096].map(fn(at) { [true, at] })";
  const ofComparing = costOf(`${keys}; keys.sort()`) -
    costOf(`${keys}; keys.map(fn(k) { k[1] }).sort()`);
  const ofMapping = costOf(`${keys}; keys.map(fn(k) { k[1] })`) - costOf(keys);
  assert(ofComparing + ofMapping < 2 * 4096);
});
