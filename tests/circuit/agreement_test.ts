/** Each function here must give in a circuit exactly what it gives in the VM, for every input. */

import assert from "node:assert/strict";
import { reduce } from "../../lib/math/field/scalar.ts";
import { findForgery, satisfies } from "../harness/cheat.ts";
import { run } from "../harness/run.ts";
import { circuitOf } from "./support.ts";

/** Bodies of `f(a, b)`, which is tried on 0 to 3 for each. */
const BODIES = {
  "an if as a value": "if a < b { a * 3 } else { b + 7 }",
  "assignments in arms": "mut x = 1; mut y = 2; if a == b { x = 5 } else { y = a }; x * 10 + y",
  "a chain of else if": "if a == 0 { 5 } else if b == 0 { 6 } else if a == b { 7 } else { a }",
  "nested ifs": "mut x = 0; if a > 0 { x = 1; if b > 1 { x = x + a } ; x = x * 2 }; x",
  "&& and || as conditions": "if a > 0 && b > 0 || a == 0 && b == 3 { a + 10 } else { b }",
  "|| inside &&": "if (a == 1 || b == 1) && !(a == 2 || b == 3) { 1 } else { 2 }",
  "&& and || as values": "let c = a < 2 && b != 1 || a == 3; if c { 4 } else { 9 }",
  "the right side of && is guarded": "if b != 0 && int_div(a, b, 4) == 1 { 1 } else { 0 }",
  "the right side of || has effects":
    "mut n = 0; let g = fn() { n += 1; b > 1 }; let _ = a > 1 || g(); n",
  "a guarded range check": "if a > 0 { range_check(a - 1, 2) } else { 9 }",
  "assert(false) in an arm": "if a != 2 { a } else { assert(false) }",
  "a known zero divisor in an arm": "let z = 0; if a == b { 1 / z } else { a }",
  "a known index out of bounds in an arm": "let g = fn() { [1][1] }; if a == 1 { g() } else { b }",
  "both inner arms fail": "if a == 1 { if b == 1 { assert(false) } else { [][0] } } else { b }",
  "assertions in expressions": "let _ = [assert(a != b), assert_eq(a * b, 0)]; a + b",
  "writes to a list":
    "let xs = [1, 2]; if a > b { xs[0] = a } else { xs[1] = b }; xs[0] * 4 + xs[1]",
  "writes through an alias":
    'let m = {n: 1}; let k = m; if a > 1 { k.n = b; k.set("n", k.n + 1) }; m.n',
  "writes in a called function":
    "let m = {n: 0}; fn bump(r) { r.n += 1 }; if a > b { bump(m); bump(m) }; m.n",
  "writes to an open upvalue":
    "mut n = 0; let g = fn() { if b > 1 { n += 3 } }; if a > 1 { g() }; n",
  "writes to a closed upvalue": "let g = { mut n = 0; fn() { n += 1; n } }; if a > b { g() }; g()",
  "a write during a loop over the list":
    "let xs = [1, 2]; mut s = 0; for x in xs { if a > 1 { xs[1] = b }; s += x }; s + xs[1]",
  "lists made in an arm":
    "(if a > b { [a, b].map(fn(x) { x + 1 }) } else { let t = []; t.push(b); t.push(9); t })[1]",
  "a map that shrinks in the arm that made it":
    '(if a > 1 { let t = {x: 0, y: 1}; if b > 1 { t.y = 5 }; t.remove("x"); t } else { {y: 9} }).y',
  "a map with known number keys":
    "let m = {1: a, 0p7: b}; m[true] = 2; if a > b { m[1] = 5; m.set(0p7, a) }; m[1] + m[0p7] * m[true]",
  "maps with Int keys chosen whole":
    "(if a < b { {1: a, -2: b} } else { {1: b, -2: 9} }).get(-2, 0)",
  "known Bytes": 'let t = from_hex("0a0b"); t[0] * a + t[1] * b + t.len()',
  "a negative result": "a - 2 * b",
  "a Bool as an Int": "(a < b).to_int() + true.to_int()",
  "the value of a Result": "Ok(a * b).value + 1",
  "records chosen whole":
    "let p = if a < b { {lo: a, hi: [b]} } else { {lo: b, hi: [a]} }; p.hi[0] += 1; p.hi[0] - p.lo",
  "two names for a chosen list":
    "mut p = nil; mut q = nil; if a > b { p = [1]; q = p } else { p = [2]; q = p }; p[0] += 5; q[0]",
  "a choice of lists that the arms wrote":
    "let x = [1]; let y = [2]; (if a > 1 { x[0] = b; x } else { y[0] = 7; y })[0]",
  "a choice of cyclic lists":
    "fn ring(v) { let r = [v, 0]; r[1] = r; r }; (if a > 1 { ring(a) } else { ring(b) })[1][1][0]",
  "bits of known values": "a * (1 << 4 | 3) + (0xff & ~0x0f ~ 1) + b * (-64 >> 2) * -1",
  "bits of a loop's counter": "mut s = 0; for i in 0..4 { s += a * (i << 1 & 5 | i >> 1) }; s + b",
  "a swap in an arm": "mut x = a; mut y = b; if a > b { [x, y] = [y, x] }; x * 4 + y",
  "a swap of items in an arm":
    "let t = [a, b]; if a > b { [t[0], t[1]] = [t[1], t[0]] }; t[0] * 4 + t[1]",
  "joined lists": "mut t = [a] + [b]; t += [7]; t[0] + 4 * t[1] + 16 * t[2]",
  "a list joined in an arm":
    "(if a > b { let t = [a] + [b]; t.push(1); t } else { [b, 2] + [a] })[1]",
  "a shorthand map": "let m = {a, b}; m.a * 4 + m.b",
  "min and max of a list": "max([a, 2, b]) * 10 + [b, a, 1].min() + max([a])",
  "lists of wires rearranged":
    "mut s = 0; for [i, x] in [a, b].repeat(2).reverse().step(3).enumerate() { s = s * 5 + x + i }; s",
  "wires sorted by known keys": "[[2, a], [1, b]].sort_by(fn(p) { p[0] })[0][1] + [3, 1].sort()[0]",
  "a range counted down": "mut s = 0; for i in (0..2).reverse() { s = s * 4 + [a, b][i] }; s",
  "mux on lists": "mux(a == 1, [a, 5], [b, 6])[0]",
  "reading at a wire": "[5, b, 7][a]",
  "reading a row at a wire": "[[1, 2], [3, 4], [a, 6]][a][b]",
  "writing at a wire": "let xs = [0, 0, 0]; xs[a] = b + 1; xs[0] + 5 * xs[1] + 25 * xs[2]",
  "writing at a wire in an arm": "let xs = [0, 0]; if a < 2 { xs[a] = b }; xs[0] + 4 * xs[1]",
  "writing a field at a wire":
    "let rows = [{n: 1}, {n: 2}, {n: 3}]; rows[a].n = b; rows[0].n + 4 * rows[1].n + 16 * rows[2].n",
  "a transfer between two rows, which may be one":
    `let rows = [{n: 5}, {n: 6}, {n: 7}]; let from = rows[a]; let to = rows[b]
    from.n -= 2; to.n += 1; rows[0].n + 9 * rows[1].n + 81 * from.n + 729 * to.n`,
  "a cell of a grid at two wires":
    "let g = [[1, 2], [3, 4], [5, 6]]; g[a][b] = 0; g[1][b] += 7; g[0][0] + 16 * g[1][1] + 256 * g[a][0]",
  "a row that is written after it was read at a wire":
    "let rows = [{p: [1]}, {p: [2]}]; let r = rows[a]; if b > 1 { rows[0].p[0] = 9 }; r.p[0]",
  "a write through a row in an arm":
    "let rows = [{n: 1}, {n: 2}]; if a < 2 { rows[a].n += b }; if b < 2 { rows[b].n *= 3 }; rows[0].n + 16 * rows[1].n",
  "rows that are one map, or have lost a key":
    'let r = {x: 0, n: 1}; r.remove("x"); let rows = [r, {n: 2}, r]; rows[a].n = b + 5; r.n + 16 * rows[1].n',
  "changing what a built-in has just made, in an arm":
    `if a > b { let u = unique([1, 1]); u.push(a); let t = parse("{\\"k\\": [1]}"); t.k.push(b); u[1] + t.k[1] } else { 9 }`,
  "changing the remaining arguments in an arm":
    "fn g(...r) { r.push(b); r[1] }; if a > 1 { g(a) } else { 9 }",
  "continue": "mut s = 0; for i in 0..4 { if i == a || i == b { continue }; s = s * 2 + i }; s",
  "continue past a captured variable":
    "mut s = 0; for i in 0..3 { mut x = i; let g = fn() { x += 1 }; if i == a { continue }; g(); s = s * 4 + x }; s",
  "a captured variable that outlives continue":
    "let gs = []; for i in 0..3 { { mut x = i; gs.push(fn() { x }); if i == a { x = 7; continue }; x += b }; let _y = 50 }; gs.reduce(0, fn(s, g) { s * 8 + g() })",
  "a loop with break in an arm": "mut s = 0; if a > b { forever { s += a; if true { break } } }; s",
  "any and all":
    "let xs = [a, b, 2]; mux(xs.any(fn(x) { x == 1 }), 2, 0) + mux(xs.all(fn(x) { x > 1 }), 1, 0)",
  "any stops at the first hit": "mux([a, b].any(fn(x) { assert(x != 3); x == 1 }), 1, 0)",
  "sort by a choice of 0 or 1":
    "let s = [a, 2, b].sort(fn(x, y) { if x > y { 1 } else { 0 } }); s[0] * 16 + s[1] * 4 + s[2]",
  "equality of containers":
    "mux([a, {k: b}] == [1, {k: 2}], 1, 0) + mux([a] != [b, b], 2, 0) + mux(a == nil, 4, 0)",
  "min, max and pow": "min(a, b) + 4 * a.max(b) + b.pow(2) + a ^ 3",
  "bits and remainders": "decompose(a + b, 3)[1] + 2 * int_mod(a + 4, b, 4)",
  "known recursion and sorting":
    "fn fib(n) { if n < 2 { return n }; fib(n - 1) + fib(n - 2) }; fib(9) * a + [3, -1, 2].sort(fn(x, y) { x - y })[1] * b",
  "known counting down":
    "mut i = 3; mut s = 0; while i >= 0 { s = s * 2 + a * (i % 2); i -= 1 }; s",
  "known strings and maps":
    'let m = {}; for w in "x y x".split(" ") { m[w] = m.get(w, a) + b }; m.values()[0]',
  "match": "match [a, b] { [0, y] => y, [x, 1] if x > 1 => 10, [1 | 2, _] => 20 }",
  "enum cases":
    "let v = if a > b { Some(a) } else { Some(b + 4) }; match v { Some(x) => x, None => 0 }",
  "spread, slices and defaults":
    "fn g(x, y = 2, ...r) { x * y + r.len() }; let t = [...[a, b, 3][..2], 1]; t.push(0); g(...t) + g(b)",
  "self": "let m = {n: a, add: fn(k) { if k > 1 { self.n += k }; self.n }}; m.add(b)",
  "try around known code":
    'try { [1][2] } catch _ { a } + try { if b > 1 { throw "big" }; b } catch _ { 8 }',
  "throw in an arm": 'if a == b { throw "equal" }; a',
  "generators":
    "let g = generate { mut x = a; forever { yield x; if x < 4 { x += b } } }; g.next(); g.next(); g.next().value",
  "a generator to its end":
    "mut s = 0; for x in generate { yield a; yield b } { s = s * 4 + x }; s",
};

const IMPORTS = 'import { unique } from "std:list"\nimport { parse } from "std:json"\n';

const PAIRS = [0n, 1n, 2n, 3n].flatMap((a) => [0n, 1n, 2n, 3n].map((b) => [a, b]));

for (const [name, body] of Object.entries(BODIES)) {
  Deno.test(`a circuit agrees with the VM: ${name}`, () => {
    const f = `${IMPORTS}fn f(a, b) { ${body} }\n`;
    const results = new Map(PAIRS.map(([a, b]) => {
      const { lines: [line] } = run(`${f}print(f(${a}, ${b}))`, { engine: "interpreter" });
      return [`${a} ${b}`, line === undefined ? undefined : reduce(BigInt(line))];
    }));
    assert(new Set(results.values()).size > 1, "the function must depend on its inputs");
    const isTrue = ([out, a, b]) => results.get(`${a} ${b}`) === out;
    const source = `${f}circuit c(out: Public, a: Witness, b: Witness) {
      assert_eq(f(range_check(a, 2), range_check(b, 2)), out)
    }`;
    for (const options of [{ optimize: true }, { optimize: false, stress: true }]) {
      const circuit = circuitOf(source, options);
      for (const [a, b] of PAIRS) {
        const result = results.get(`${a} ${b}`), inputs = [result ?? 0n, a, b];
        if (result === undefined) assert.throws(() => circuit.witness(inputs), `${a} ${b}`);
        else assert(satisfies(circuit.system, circuit.witness(inputs)));
        const cheat = { outputs: ["out"], isTrue, maxWires: 8, repairs: 0 };
        assert.equal(findForgery(circuit.constraints, inputs, cheat), undefined, `${a} ${b}`);
      }
    }
  });
}
