import assert from "node:assert/strict";
import { loadProgram } from "../../lib/language/loader/load.ts";
import { serialize } from "../../lib/language/bytecode/serialize.ts";
import { ORDER } from "../../lib/math/field/scalar.ts";
import { circuitHash } from "../../lib/proving/groth16/mod.ts";
import { compileSource } from "../harness/run.ts";
import { accepts, check, circuitOf, namesOf, refuses } from "./support.ts";

const publicNames = (circuit) => circuit.inputs.filter((it) => it.isPublic).map((it) => it.name);
const hashOf = (source) => circuitHash(accepts(source).circuit.system);

Deno.test("public inputs keep their listed order, and whatever else is read is private", () => {
  const { circuit, statements: [{ values }] } = accepts(`
    let xs = [1, 2]; let a = 3; let flag = true; let m = {id: 4, tag: "t", more: [Some(5)]}
    let unread = 6; let hidden = 7
    fn reach() { hidden }
    prove(xs: Public Field[2], a: Public) {
      assert_eq(xs[0] + xs[1] + a + flag + m.id + m.more[0].unwrap_or(0) + reach(), 23)
    }`);
  assert.deepEqual(publicNames(circuit), ["xs_0", "xs_1", "a"]);
  assert.deepEqual(namesOf(circuit).slice(3), ["flag", "m.id", "m.more_0_0", "hidden"]);
  assert.deepEqual(circuit.witness(values).slice(0, 4), [1n, 1n, 2n, 3n]);
});

Deno.test("a function reads the same wire as the body, for locals and globals", () => {
  const body = "let x = 3; let get = fn() { x }; prove(x: Public) { assert_eq(get() * x, 9) }";
  for (const source of [body, `fn main() { ${body} }\nmain()`]) {
    assert.deepEqual(namesOf(accepts(source).circuit), ["x"]);
  }
});

Deno.test("a list that has two names is one set of wires", () => {
  const { circuit } = accepts(`let xs = [2]; let holder = {list: xs}
    prove(xs: Public) { assert(same(xs, holder.list)); assert_eq(holder.list[0], 2) }`);
  assert.deepEqual(namesOf(circuit), ["xs_0"]);
});

Deno.test("a circuit's shape depends neither on its arguments' values nor on their sharing", () => {
  const call = (args) =>
    hashOf(`let k = [2]; circuit c(a: Public Field[1], b: Witness Field[1], t: Witness) {
      assert(a[0] * b[0] * k[0] != t) }\nc(${args})`);
  assert.equal(call("k, k, true"), call("[3], [0p4], 5"));
});

Deno.test("a prove block gives the same circuit for any values", () => {
  const block = (x, y) =>
    hashOf(
      `let x = ${x}; let y = ${y}; prove(y: Public) { assert_eq(if x == 0 { 0 } else { x * x }, y) }`,
    );
  assert.equal(block(0, 0), block("0p5", 25));
});

Deno.test("outer values are constants of a circuit", () => {
  const { circuit } = accepts(`let k = 3; let off = 0
    circuit c(x: Public) { if off { assert(false) }; for _ in 0..k { assert_eq(x, k) } }\nc(x: 3)`);
  assert.deepEqual(namesOf(circuit), ["x"]);
  assert.deepEqual(circuit.notices(), []);
});

Deno.test("the older form takes an array from a list, or from numbered variables", () => {
  const block = "prove { public sum\n witness path[2]: Field\n assert_eq(path[0] + path_1, sum) }";
  for (const outer of ["let path = [1, 2]", "let path_0 = 1; let path_1 = 2"]) {
    const { circuit } = accepts(`let sum = 3; ${outer}\n${block}`);
    assert.deepEqual(namesOf(circuit), ["sum", "path_0", "path_1"]);
  }
});

Deno.test("modules, imported circuits and closures work from a compiled file", () => {
  const files = {
    "lib.ach": "let salt = 5\nexport fn mix(x) { x * salt }",
    "file.ach": "public y\nwitness x\nmut t = x\nif x == 3 { t = t * t }\nassert_eq(t, y)",
  };
  const program = compileSource(
    `import "./lib.ach" as lib\nimport circuit "./file.ach" as square
    square(9, 3); square(y: 4, x: 4)
    let x = 2; prove { assert_eq(lib::mix(x), 10) }`,
    { resolve: (path) => files[path.replace("./", "")] },
  );
  const { statements } = accepts(loadProgram(serialize(program)), { stress: true });
  assert.deepEqual(statements.map(({ circuit }) => namesOf(circuit).join()), [
    "y,x",
    "y,x",
    "x",
  ]);
});

Deno.test("the reference's files prove their blocks", () => {
  for (const name of ["v9_prove", "v10_prove"]) {
    const bytes = Deno.readFileSync(new URL(`../fixtures/achb/${name}.achb`, import.meta.url));
    const { lines, circuit } = accepts(loadProgram(bytes), { stress: true });
    assert.deepEqual(lines, ["proved"]);
    assert.equal(circuit.system.publicCount, 1);
  }
});

Deno.test("numbers are field elements, known or not", () => {
  const claims = `assert_eq(x / 2 * 2, 7); assert(x == 0p7); assert_eq(x + true, 8)
    assert_eq(-x, 0p${ORDER - 7n}); assert_eq(x ^ -1 * x, 1); assert_eq(x ^ 70 / x ^ 69, 7)
    assert_eq((x > 3) + (x > 9), 1); assert_eq(x.to_field().to_int(), 7)`;
  accepts(`let x = 7; prove { ${claims} }`);
  accepts(`prove { let x = 7; ${claims}; assert_eq([4, 5][0p7 % 2], 5); for _ in 0..0p2 {} }`);
  accepts(`let x = 1; prove { assert_eq([typeof(x), typeof(x == 1)], ["Field", "Bool"]) }`);
});

const FALSE_STATEMENTS = [
  ['assert_eq(two, 3, "not three")', /^not three: 2 != 3$/],
  ["assert(two == 3)", /^assertion failed: 2 != 3$/],
  ['assert(two >= 3, "small")', /^small: 2 >= 3 is false$/],
  ["assert(two == 3 || two == 4)", /^assertion failed$/],
  ["assert(two)", /2 is not `true`/],
  ["assert_eq(1, 2)", /1 != 2/],
  ["assert_eq([two], [two, two])", /a List of length 1 != a List of length 2/],
  ["assert_eq(1 / (two - 2), 0)", /division by zero/],
  ["assert_eq((two - 2) / (two - 2), 1)", /division by zero/],
  ["range_check(two, 1)", /2 does not fit 1 bits/],
  ["range_check(300, 8)", /300 does not fit 8 bits/],
  ["let _ = -two < 5", /cannot be compared/],
  ["let _ = int_div(two, two - 2, 8)", /division by zero/],
  ["let _ = [1, 2][int_mod(two, 4, 8)]", /index 2 is outside a List of length 2/],
  ["merkle_verify(1, two, [1], [0])", /Merkle path/],
  ['if two == 2 { assert_eq("a", "b", "names") }', /^names: "a" != "b"$/],
  ...[
    "if two { 1 }",
    "if 2 { 1 }",
    "!two",
    "two && true",
    "true && two",
    "false || two",
    "mux(two, 1, 1)",
    "let _b: Bool = two",
    "let _b: Bool[1] = [two]",
    "fn f(_b: Bool) {}; f(two)",
    "fn f(_b: Bool[1]) {}; f([two])",
    "fn f() -> Bool { two }; f()",
    "witness two: Bool",
    "merkle_verify(1, 1, [1], [two])",
  ].map((use) => [use, /2 is used as a Bool/]),
];

for (const [body, message] of FALSE_STATEMENTS) {
  Deno.test(`a false statement: ${body}`, () => {
    refuses(`let two = 2; prove { ${body} }`, "ProveBlockFailed", message);
  });
}

Deno.test("a failure gives its line and the calls that led there, and can be caught", () => {
  const source = `fn same_as(a, b) {
    assert_eq(a, b)
  }
  fn claim(x) { prove { [1].for_each(fn(k) { same_as(x, k) }) } }`;
  const { trace } = refuses(`${source}\nclaim(2)`, "ProveBlockFailed", /2 != 1/);
  assert.deepEqual(trace.map(({ name, line }) => `${name} ${line}`), [
    "same_as 2",
    "<anonymous> 4",
    "for_each undefined",
    "<anonymous> 4",
    "claim 4",
    "<main> 5",
  ]);
  const { lines } = accepts(`${source}\ntry { claim(2) } catch e { print(e.kind) }\nclaim(1)`);
  assert.deepEqual(lines, ["ProveBlockFailed"]);
});

Deno.test("try does not switch a constraint off, nor hide a wrong use of a wire", () => {
  refuses("let x = 2; prove { try { assert_eq(x, 3) } catch _ {} }", "ProveBlockFailed", /2 != 3/);
  refuses("let x = 2; prove { try { x.k } catch _ {} }", "TypeMismatch", /cannot index/);
});

Deno.test("a captured Bool is constrained even if it is first read in an arm", () => {
  const { circuit } = accepts("let c = 0; let b = true; prove { if c { assert(b) } }");
  assert.throws(() => circuit.witness([0n, 2n]), /2 is used as a Bool/);
});

const INEXPRESSIBLE = [
  ["while w != 0 { }", /loop condition or `break`.*for i in 0..LIMIT/],
  ["mut i = w; while i > 0 { i = i - 1 }", /loop condition/],
  ["for i in 0..3 { if i == w { break } }", /`break` cannot depend on a wire/],
  ["for _ in 0..w {}", /a loop bound cannot depend on a wire/],
  ["2 ^ w", /an exponent cannot/],
  ["range_check(1, w)", /a bit width cannot/],
  ["fn f() { if w == 1 { return 1 }; 2 }; f()", /`return` cannot depend on a wire/],
  ["fn f(n) { if n == 0 { 1 } else { f(n - 1) } }; f(w)", /end the recursion by a known count/],
  ["print(1)", /`print` cannot run inside a circuit/],
  ["[1].for_each(print)", /`print` cannot run/],
  ["time()", /`time` cannot run/],
  ['read_file("a")', /`read_file` cannot run/],
  ["prove { }", /`prove` cannot run/],
  ["w % 2", /int_mod/],
  ['"w is " + w', /a wire has no text/],
  ["to_string([w])", /`to_string` cannot take a wire/],
  ["w.abs()", /`abs` cannot take a wire/],
  ["same(w, w)", /`same` cannot tell/],
  ["w is Int", /a test of a type/],
  ["w == 1.0", /Float/],
  ["({1: 1}).get(w, 0)", /a wire cannot index a Map/],
  ["({1: 1}).contains_key(w)", /a wire cannot index a Map/],
  ["({1: 1}).remove(w)", /a wire cannot index a Map/],
  ["({1: 1}).set(w, 2)", /a wire cannot index a Map/],
  ["({1: 1})[0p1]", /has the key 1 but not Field\(1\)/],
  ["({3: 1})[7 / 2]", /inexact quotient/],
  ["let m = {}; if w == 1 { m[4] = 1 }", /cannot gain the key 4/],
  ['"ab".bytes()[w]', /a wire cannot index Bytes/],
  ["({a: 1})[w]", /a wire cannot index a Map/],
  ["let xs = []; if w == 1 { xs.push(1) }", /`push` cannot depend on a wire/],
  ["let xs = [1]; if w == 1 { xs.pop() }", /`pop` cannot depend/],
  ["[1, 2].filter(fn(x) { x == w })", /`filter` cannot depend/],
  ["let m = {}; if w == 1 { m.k = 1 }", /cannot gain the key "k"/],
  ['let s = if w == 1 { "a" } else { "b" }; s == "a"', /a String and another/],
  ["typeof(if w == 1 { 1 })", /choose between (an Int and nil|nil and an Int)/],
  ["if (if w == 1 { [1] } else { [] }) { }", /lists of different lengths/],
  ["let g = if w == 1 { min } else { max }; g(1, 2)", /choose between/],
  ["let x = [1]; let p = if w == 1 { x } else { [2] }; p[0] = 3", /a wire chose between it/],
  ["let x = [1]; let p = mux(w, x, [2]); x[0] = 3; p", /a wire chose between it/],
  ["let rows = [[1], [2]]; rows[w].push(3)", /`push` cannot depend/],
  ["let rows = [{n: 1}, {n: 2}]; let _r = rows[w]; rows[0].k = 3", /cannot gain the key "k"/],
  ["let rows = [[1], [2]]; let p = mux(w, rows[w], [3]); rows[0][0] = 3; p", /a wire chose/],
  ["let rows = [[1], [2]]; let held = [rows[w]]; rows[0][0] = 3; held == [[3]]", /read it again/],
  [
    "mut p = 0; mut q = 0; if w == 1 { p = [1]; q = p } else { p = [2]; q = [3] }; p[0] = 4; q",
    /a wire chose between it/,
  ],
  ['fn g() { if w == 1 { throw "no" } }; try { g() } catch _ { }', /cannot be caught by a caller/],
  ["let g = generate { yield 1 }; if w == 1 { g.next() }", /generator cannot be resumed/],
  ["for _ in generate { if w == 1 { yield 1 } } { }", /`yield` cannot depend/],
  ["total = w", /cannot assign to `total`/],
  ["count()", /cannot assign to `calls`/],
  ["list[0] = w", /`list` belongs to the program outside/],
  ["list.push(w)", /`list` belongs to the program outside/],
  ["failure.value[0] = w", /cannot read the outer Error `failure`/],
  ["numbers.next()", /generator cannot be resumed/],
  ["range_check(w, 254)", /from 0 to 253 bits/],
  ["decompose(w, -1)", /from 0 to 254 bits/],
  ["int_div(w, 1, 127)", /from 1 to 126 bits/],
  ["merkle_verify(w, w, [1, 2], [0])", /one side for each sibling/],
];

for (const [body, message] of INEXPRESSIBLE) {
  Deno.test(`no circuit can express: ${body}`, () => {
    const outer = `let w = 1; mut total = 0; let list = [1]; let numbers = generate { yield 1 }
      let count = { mut calls = 0; fn() { calls += 1 } }; let failure = try { throw list } catch e { e }`;
    const error = refuses(`${outer}\nprove { witness w; ${body} }`, "InvalidCircuit", message);
    assert.equal(error.trace.findLast(({ line }) => line).line, 3);
  });
}

Deno.test("a captured count is refused as a wire, and a constant one is taken", () => {
  const block = "n = 2\nprove { assert_eq([1].repeat(n).len(), 2) }";
  refuses(`let ${block}`, "TypeMismatch", /`repeat` cannot take a wire in the place of an Int/);
  accepts(`const ${block}`);
});

Deno.test("arms may disagree on a value that nothing uses", () => {
  accepts("let w = 1; prove { [w].for_each(fn(x) { if x == 1 { range_check(x, 8) } }) }");
});

Deno.test("a declared input must fit its declaration", () => {
  const input = (value, type) => `let x = ${value}; prove(x: Public ${type}) { }`;
  refuses(input('"a"', ""), "TypeMismatch", /`x` must be an Int, a Field or a Bool, not a String/);
  refuses(input("[1]", "Field"), "TypeMismatch", /not a List/);
  refuses(input("[1]", "Field[2]"), "TypeMismatch", /a list of length 2, not one of length 1/);
  refuses(input("[nil]", "Field[1]"), "TypeMismatch", /holds nil/);
  refuses(input("[0]; x[0] = x", ""), "TypeMismatch", /contains itself/);
});

for (
  const [use, code] of Object.entries({
    "a loop bound": "mut s = 0; for _ in 0..n * 2 - 2 { s += x }; assert_eq(s, 10)",
    "an index": "assert_eq([0, x, 0][n - 1], 5)",
    "an exponent": "assert_eq(x ^ n, 25)",
    "a bit width": "range_check(x, n + 1)",
  })
) {
  Deno.test(`a captured value used as ${use} is a constant everywhere, with a note`, () => {
    const { circuit } = accepts(`let n = 2; let x = 5; prove { assert_eq(x * n, 10); ${code} }`);
    assert.deepEqual(namesOf(circuit), ["x"]);
    const [{ level, message }, ...others] = circuit.notices();
    assert.deepEqual([level, others], [use === "an index" ? "warning" : "note", []]);
    assert.match(message, new RegExp(`^\`n\` is used as ${use}.*the keys reveal it$`));
  });
}

Deno.test("only the part of a record that bounds a while loop is fixed", () => {
  const { circuit } = accepts(`let job = {rounds: 3, secret: 2}
    prove { mut i = 0; mut p = 1; while i < job.rounds { p *= job.secret; i += 1 }; assert_eq(p, 8) }`);
  assert.deepEqual(namesOf(circuit), ["job.secret"]);
});

Deno.test("a public loop bound stays an input, and must equal the constant", () => {
  const { circuit } = accepts(`let n = 2; let x = 3
    prove(n: Public) { mut s = 0; for _ in 0..n { s += x }; assert_eq(s, 6) }`);
  assert.deepEqual(publicNames(circuit), ["n"]);
  assert.throws(() => circuit.witness([3n, 3n]), /3 != 2/);
});

Deno.test("a declared index, or one that a gadget computes, selects and is not revealed", () => {
  const forms = ["prove { witness i; assert(T[i] > 0) }", "prove(i: Public) { assert(T[i] > 0) }"];
  for (const form of [...forms, "prove { assert(T[int_mod(i, 2, 8)] > 0) }"]) {
    const block = (i) => hashOf(`let i = ${i}; ${form.replace("T", "[4, 5]")}`);
    assert.equal(block(0), block(1));
  }
});

Deno.test("an input that no constraint reaches gets a warning", () => {
  const circuit = circuitOf(`circuit c(a: Public, xs: Witness Field[2], _b: Witness) {
    let _ = a * a; assert_eq(xs[0], 1) }`);
  assert.deepEqual(circuit.notices().map(({ message }) => message.split(/[,:]/)[0]), [
    "no constraint reaches the public input `a`",
    "no constraint reaches the private input `xs_1`",
  ]);
});

Deno.test("the budget, the heap limit and the stack's size hold while a circuit is built", () => {
  const hashing = "let x = 1; prove { mut h = x; forever { h = poseidon(h, x) } }";
  refuses("prove { forever { } }", "InstructionBudgetExhausted", /budget/, { instructions: 1e4 });
  refuses(hashing, "InstructionBudgetExhausted", /budget/, { instructions: 1e5 });
  refuses(hashing, "HeapLimitExceeded", /heap limit/, { heapBytes: 4 << 20 });
  refuses("fn f() { 1 + f() }\nprove { f() }", "StackOverflow", /nested too deeply/);
});

Deno.test("long and deep data take no room on the JavaScript stack", () => {
  const { error, circuit } = check(`mut chain = nil; for i in 0..20000 { chain = {next: chain} }
    let xs = []; for i in 0..3000 { xs.push(i) }
    prove { assert(xs.any(fn(x) { x == 2999 })); assert(chain.next != nil) }`);
  assert.ifError(error);
  assert.equal(circuit.inputs.length, 3000);
});
