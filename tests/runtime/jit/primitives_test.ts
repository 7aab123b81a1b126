/** Each primitive must give what the interpreter gives, and charge the same, on both sides of its bounds. */

import assert from "node:assert/strict";
import { BINARY, binaryText } from "../../../scripts/primitives.ts";
import { compileSource, runProgram } from "../../harness/run.ts";

Deno.test("the binary of the primitives agrees with their source", () => {
  const isCurrent = Deno.readTextFileSync(BINARY) === binaryText();
  assert(isCurrent, "primitives_binary.ts is stale: run `deno task primitives`");
});

const VALUES = {
  text: `["", "a", ",", "ab", "Abc,dEf", " \\tAb,,z@[\\n", "\\u00a0é,x ", "€,a", "a,b".repeat(11),
    "x".repeat(40) + "ab", "ab,".repeat(31), "aB ".repeat(85) + "a", "a".repeat(257),
    " ".repeat(70) + "b", "a,b".repeat(700)]`,
  int: `[0, 1, -1, 7, 9, 10, 16, 40, 9999, 10000, 1234567, 9999999, 10000000, Int::MAX, Int::MIN]`,
  real: `[0, -3, 2, 9007199254740993, Int::MAX, 0.0, -0.0, 1.0, -1.0, 2.5, 1e300, 1.0 / 0.0,
    0.0 / 0.0, nil]`,
  list: `[[], [1], ["a", "eight888", 2.0, nil], [[1], 2], [...0..15], [...0..16], [...0..33],
    [...0..300], [...0..40][3..], ["ab", "€"], ["x".repeat(300), "y"], ["a"].repeat(40)]`,
  any: `[nil, true, 2, 2.0, 0.0 / 0.0, "a", "eight888", "eight" + "888", "eight889", [1], {}, 0p2,
    None, Some(2), 1..2, len]`,
  map: `[{}, {a: 1}, {a: 1, b: [2], eight888: 3}, counted(3), counted(8), counted(33), counted(150),
    {"${"k".repeat(70)}": 1}, holed()]`,
};

const PRELUDE =
  `fn counted(n) { let m = {}; for i in 0..n { m[if i % 2 == 0 { i } else { "key no. " + i }] = i }; m }
fn holed() { let m = counted(7); m.remove(2); m[0p5] = 1; m }`;

/** An expression over `a`, `b` and `c`, and the kinds of value that each takes. */
const CASES = [
  ["a + b", "text text"],
  ['[a + b + "z", a + "y"]', "text text"],
  ["[a + b, b + a, to_string(b), to_string(a)]", "text int"],
  ["[a == b, a < b, a >= b]", "text text"],
  ["[a.index_of(b), a.contains(b), a.starts_with(b), a.ends_with(b)]", "text text"],
  ["a.split(b)", "text text"],
  ["a.replace(b, c)", "text text text"],
  ["[a.trim(), a.to_upper(), a.to_lower(), a.chars(), [...a]]", "text"],
  ["[a[b..c], a[b..=c], a[b..], a[..c], a.substring(b, c)]", "text int int"],
  ["[a[b..c], a[b..=c], a[b..], a[..c]]", "list int int"],
  ["a.join(b)", "list text"],
  ["[a.index_of(b), a.contains(b)]", "list any"],
  ["{ let xs = [0, ...a, ...b]; for i in 0..40 { xs.push(i) }; xs }", "list list"],
  ["match a { [_, ...rest] => rest, _ => nil }", "list"],
  ["[...(a % 50)..(b % 50), ...(a % 50)..=(b % 50)]", "int int"],
  ["[a == b, a != b]", "any any"],
  ...["+", "-", "*", "/", "%", "^", "<", ">=", "=="].map((op) => [`a ${op} b`, "real real"]),
  ["[(a * 1.0) ^ b, (a * 1.0) % b, min(a * 1.0, b * 1.0), max(a * 1.0, b * 1.0)]", "real real"],
  ["[min(a, b), max(a, b)]", "real real"],
  ["[a.keys(), a.values(), a.entries(), [...a], a.len(), a.a, a.eight888, a.absent]", "map"],
  [
    "{ let m = {...a, z: 1}; m.y = 2; m[b] = 3; for i in 0..20 { m[i] = i }; [m, m[b]] }",
    "map any",
  ],
  ["{ let m = {...a}; for k in [b, ...a] { print(m.remove(k)) }; m[1] = 2; m }", "map any"],
  ["{ let m = {...a}; m[b] = m.get(b, 0); [m[b], m.remove(b), m[b], a[b], m[b], m] }", "map any"],
  ['{ let m = {...a, k: 1}; let key = "k"; m[key]; m.remove(key); m[b] }', "map any"],
  ["[a.sort(), (a + a.reverse()).sort()]", "list"],
  ["[min([a, b, c]), [a, b, c].max(), max([a])]", "real real real"],
  ["[min(a), max([a, b, a + b])]", "list list"],
  ["(a + b).sort_by(fn(x) { [0, x] })", "list list"],
  ["[a, b, c, a].sort()", "real real real"],
  ["[a, b, a + b, c].sort_by(fn(key) { [key.len() % 2, key] })", "text text text"],
  ["[compare(a, b), compare(a + b, a + a), [a, b, a].sort()]", "list list"],
  ["[a + b, a == b, a == [...b]]", "list list"],
  ["[a.repeat(b % 99), a.reverse(), a.enumerate()]", "list int"],
  ["[(a..a + b % 50).reverse(), (a - b % 50..=a).reverse()]", "int int"],
  ['(a + b + a).replace(",", "\\r").replace("b", "\\n").lines()', "text text"],
  ["[...a.bytes()]", "text"],
  ["compare(a, b)", "text text"],
  ["compare(a, b)", "real real"],
  ["a.code_point()", "text"],
  ["from_code_point(a * 16 - 1)", "int"],
  ["throw a", "any"],
  ["throw {kind: a, message: b}", "text text"],
  ["throw {message: a, kind: b}", "text any"],
  [
    'try { try { throw a } finally { a + "" } } catch e { [e.value, e.message + "!", e.trace] }',
    "text",
  ],
];

function programFor(expression, kinds) {
  const names = ["a", "b", "c"].slice(0, kinds.length);
  const loops = kinds.map((kind, at) => `for ${names[at]} in ${VALUES[kind]} {`).join("\n");
  return compileSource(`${PRELUDE}
    fn f(${names}) { ${expression} }
    ${loops} print(try { f(${names}) } catch e { [e.kind, e.message, e.trace] }) ${
    "}".repeat(kinds.length)
  }`);
}

for (const [expression, kinds] of CASES) {
  Deno.test(`the engines agree on ${expression}, of ${kinds}`, () => {
    const program = programFor(expression, kinds.split(" "));
    const [expected, ...others] = ["interpreter", "jit", "warm"].map((engine) => {
      const { lines, error, vm } = runProgram(program, { engine, instructions: 1e10 });
      assert.ifError(error);
      return { lines, left: vm.heap.meter.remaining };
    });
    for (const { lines, left } of others) {
      lines.forEach((line, at) => assert.equal(line, expected.lines[at], `at line ${at}`));
      assert.deepEqual([lines.length, left], [expected.lines.length, expected.left]);
    }
  });
}

Deno.test("an Int of up to seven digits becomes the right text", () => {
  const source = `mut wrong = 0
    for i in 0..200000 { let n = i * 50 + i % 50; if parse_int("" + n) != n { wrong += 1 } }
    print(wrong, [0, 7, 70, 7000, 70000, 9999999].map(fn(n) { "" + n }))`;
  const { lines } = runProgram(compileSource(source), { engine: "jit" });
  assert.deepEqual(lines, ["0 [0, 7, 70, 7000, 70000, 9999999]"]);
});
