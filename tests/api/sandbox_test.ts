import assert from "node:assert/strict";
import { compile, RuntimeError, Vm } from "../../mod.ts";
import { errorOf, evaluate, testOnEngines, vmWith } from "./support.ts";

const BUDGET = { kind: "InstructionBudgetExhausted" }, HEAP = { kind: "HeapLimitExceeded" };

const DATA = `
  let size = 20000
  let text = repeat("1", size)
  let twin = repeat("1", size)
  let blank = repeat(" ", size)
  let items = chars(text)
  let copy = chars(text)
  let mixed = [...items, 1]
  let bits = items.map(fn(_x) { 0 })
  let table = {}
  for i in 0..size { table["k" + i] = i }
  let other = {...table}
  let error = try { throw text } catch e { e }
  fn deep(n, f) { if n == 0 { f() } else { [deep(n - 1, f)] } }
  fn limited(f) ! [print, prove] { [deep(2000, f)] }
`;

/** Each does work in step with `size`, or with the depth of the stack, and may fail at its end. */
const BULK_WORK = [
  ...["to_upper", "to_lower", "chars", "parse_int", "parse_float", "to_field", "bigint256", "print"]
    .map((name) => `${name}(text)`),
  ...["index_of", "contains", "starts_with", "ends_with", "split"]
    .map((name) => `${name}(text, twin)`),
  ...["keys", "values", "entries"].map((name) => `table.${name}()`),
  'index_of(text, "x")',
  'split(text, "")',
  'replace(text, "1", "2")',
  "trim(blank)",
  'repeat("x", size)',
  "substring(text, 1, size)",
  "text + twin",
  "text == twin",
  "text < twin",
  "table[text + twin]",
  'join(items, "")',
  'join(mixed, "")',
  "zip(items, items)",
  "items.map(len)",
  "items.sort(fn(_a, _b) { 0 })",
  "items == copy",
  "table == other",
  "assert_eq(items, copy)",
  "to_string(table)",
  "print(error)",
  "error.message",
  "throw items",
  "[...items, ...copy]",
  "let _m = {...table}",
  "for _c in text { break }",
  "for _k in table { break }",
  "for _x in copy { break }\ncopy[0] = copy[1]",
  "items is List<String>",
  "max(...items)",
  "from_bits(bits, 256)",
  "merkle_verify(0, 0, bits, bits)",
  "sink(items)",
  "poseidan(1)",
  "prove { assert(false) }",
];

testOnEngines("bulk work is charged to the budget, also when it fails", (engine) => {
  let turns = 0;
  const functions = { sink() {}, turn: () => assert(++turns < 1000) };
  const loop = (work) => `while true { turn()\ntry { ${work} } catch _e {} }`;
  const bodies = [...BULK_WORK.map(loop), `limited(fn() { while true { print(1) } })`];
  const source = DATA + bodies.map((body, i) => `fn work${i}() { ${body} }`).join("\n");
  const limits = { instructions: 600_000 };
  using vm = vmWith(source, { engine, functions, limits, print: functions.turn });
  bodies.forEach((body, i) => {
    turns = 0;
    assert.throws(() => vm.call(`work${i}`), BUDGET, body);
  });
});

Deno.test("a proof costs at least as much as verifying it", () => {
  const source = "let x = 0p3\nprove { assert_eq(x * x, 9) }";
  assert.throws(() => evaluate(source, { limits: { instructions: 1e6 } }), BUDGET);
});

Deno.test("under a budget, a program cannot block the thread", () => {
  const limits = { instructions: 1e6 };
  assert.throws(() => evaluate("sleep(2000)", { limits }), /runAsync/);
});

const VIEWS = `
  let row = chars(repeat("x", 4000)).map(len)
  let views = row.map(fn(_x) { row[0..4000] })`;

const GREEDY = {
  "a string": 'repeat("x", 1000000000000)',
  "doubling": 'mut s = "x"\nwhile true { s = s + s }',
  "a list": "let xs = []\nwhile true { xs.push([]) }",
  "a map": 'let m = {}\nmut i = 0\nwhile true { i += 1\nm["k" + i] = i }',
  "closures": "mut f = nil\nwhile true { let g = f\nf = fn() { g } }",
  "errors":
    "mut last = 0\nwhile true { try { throw {message: 1, last: last} } catch e { last = e } }",
  "a replacement": 'let s = repeat("x", 20000)\nreplace(s, "x", s)',
  "a search's table": 'let s = repeat("x", 900000)\nindex_of(s, s)',
  "printing shared data": 'mut a = [repeat("x", 99)]\nfor _i in 0..60 { a = [a, a] }\nprint(a)',
  "printing deep data": "mut a = []\nfor _i in 0..25000 { a = [a] }\nprint(a)",
  "copying views to the host": `${VIEWS}\nviews`,
  "comparing views": `fn knot() {
    let row = chars(repeat("x", 2000))
    let links = row.map(fn(_c) { [] })
    for link in links { link.push(links[0..2000]) }
    links
  }
  knot() == knot()`,
  "a tensor":
    'tensor(chars(repeat("x", 999)).map(fn(_c) { [1] })) * chars(repeat("x", 999)).map(len)',
  "tasks": "let c = channel(0)\nconcurrent { while true { spawn channel_receive(c) } }",
  "a channel": "let c = channel(1000000000)\nwhile true { channel_send(c, 1) }",
  "a circuit": "let x = 0p3\nprove { mut y = x\nfor _i in 0..100000000 { y = y * y } }",
  "a circuit's inputs": `${VIEWS}\nprove { assert_eq(views, views) }`,
};

testOnEngines("the heap limit holds, cannot be caught, and leaves the VM usable", (engine) => {
  using vm = new Vm({ engine, limits: { heapBytes: 1 << 20 } });
  const honest = compile('fn() { chars(repeat("x", 50000)).len() }()');
  for (const [name, source] of Object.entries(GREEDY)) {
    const greedy = compile(`try { ${source} } catch _e {}`);
    assert.throws(() => vm.run(greedy), HEAP, name);
    assert.equal(vm.run(honest), 50000, name);
  }
});

testOnEngines("a VM whose variables fill its heap can run, and free them", (engine) => {
  const source = `mut all = nil
    fn grow() { while true { all = [all] } }
    fn reset() { all = [] }
    fn work() { for i in 0..100000 { [i] }\n"done" }
    fn size() { gc_stats().peak_bytes }`;
  const heapBytes = 1 << 20;
  using vm = vmWith(source, { engine, limits: { heapBytes } });
  for (let round = 0; round < 10; round++) {
    assert.throws(() => vm.call("grow"), HEAP);
    assert.equal(vm.call("work"), "done");
    assert.throws(() => vm.call("grow"), HEAP);
    vm.call("reset");
    vm.call("work");
  }
  assert(vm.call("size") < 2 * heapBytes);

  const kinds = Array.from({ length: 50 }, () => errorOf(() => vm.call("grow")).kind);
  assert.deepEqual([...new Set(kinds)], [HEAP.kind, "UndefinedGlobal"]);
  vm.run(compile(source));
  assert(vm.call("size") < 4 * heapBytes);
});

Deno.test("the functions that a program hands out count against its heap", () => {
  const options = { functions: { sink() {} }, limits: { heapBytes: 1 << 20 } };
  assert.throws(() => evaluate("for i in 0..10000 { sink(fn() { i }) }", options), HEAP);
  assert.equal(evaluate("let f = fn() { 1 }\nfor _i in 0..10000 { sink(f) }\nf()", options), 1);
});

Deno.test("running a program again frees the variables of its last run", () => {
  using vm = new Vm({ limits: { heapBytes: 1 << 20 } });
  const program = compile('let big = repeat("x", 600000)\nfor i in 0..50000 { [i] }\nlen(big)');
  for (let i = 0; i < 5; i++) assert.equal(vm.run(program), 600000);
});

testOnEngines("a host function cannot swallow a limit, nor renew the budget", (engine) => {
  const quietly = (f) => void errorOf(f);
  const functions = { quietly, apply: (f) => f() };
  using vm = new Vm({ engine, functions, limits: { instructions: 1e6, heapBytes: 1 << 20 } });
  const run = (source) => () => vm.run(compile(source));
  assert.throws(run("quietly(fn() { while true {} })"), BUDGET);
  assert.throws(run('try { quietly(fn() { repeat("x", 2000000) }) } catch _e {}'), HEAP);
  assert.throws(run("for _i in 0..2000 { apply(fn() { for _j in 0..2000 {} }) }"), BUDGET);
  assert.throws(run("try { while true {} } finally { while true {} }"), BUDGET);
  assert.equal(run("apply(fn() { 1 })")(), 1);
});

testOnEngines("the VM survives an overflow of the host's stack at any point", (engine) => {
  const source = `let log = {}
    fn sum(n) { if n == 0 { 0 } else { n + sum(n - 1) } }
    fn work(key) {
      mut captured = [key]
      log[key] = fn() { captured }
      repeat("x", 300000)
      apply(fn() { sum(300) })
    }
    fn is_sound() { log.entries().all(fn(entry) { entry[1]() == [entry[0]] }) }`;
  const functions = { apply: (f) => f() };
  using vm = vmWith(source, { engine, functions, limits: { heapBytes: 2 << 20 } });
  const kinds = new Set();
  let calls = 0, successes = 0;
  vm.call("work", "warm");
  (function descend() {
    try {
      descend();
    } catch {
      // The stack is full, and from here on each level has a little more room.
    }
    if (successes > 50) return;
    try {
      if (vm.call("work", `key number ${calls++ % 500}`) === 45150) successes++;
    } catch (error) {
      kinds.add(error instanceof RuntimeError ? error.kind : error.name);
    }
  })();
  assert(kinds.size > 0 && successes > 50);
  assert.deepEqual(
    [...kinds.difference(new Set(["StackOverflow", "RangeError", "HostError"]))],
    [],
  );
  assert.equal(vm.call("is_sound"), true);
  const { trace } = errorOf(() => vm.run(compile("[][0]")));
  assert.equal(trace.length, 1);
});
