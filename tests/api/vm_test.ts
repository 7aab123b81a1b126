import assert from "node:assert/strict";
import { compile, CompileError, load, RuntimeError, Vm } from "../../mod.ts";
import { folderWith } from "../cli/support.ts";
import { errorOf, evaluate, testOnEngines, vmWith } from "./support.ts";

const CHURN = "fn churn() { for i in 0..300000 { [i, i] } }";

Deno.test("compile gives warnings, and checks names against a list of functions", () => {
  assert.match(compile("fn f() { let idle = 1 }").warnings[0].message, /idle/);
  assert.throws(() => compile("prize(1)", { functions: ["price"] }), CompileError);
  const functions = { price: (n) => 2 * n };
  assert.throws(() => evaluate("prize(1)", { functions }), /did you mean `price`/);
  const bytes = compile("[1, 2].map(price)", { functions: ["price"] }).serialize();
  assert.deepEqual(new Vm({ functions }).run(load(bytes)), [2, 4]);
});

Deno.test("call finds the latest declaration of a name, and VMs share nothing", () => {
  const counter = compile("mut n = 0\nfn next() { n += 1\nn }\nfn name() { 1 }\nlet data = 1");
  using one = new Vm(), other = new Vm();
  for (const vm of [one, other]) vm.run(counter);
  one.run(compile(`fn name() { 2 }\n${CHURN}\nchurn()`));
  assert.deepEqual([one.call("next"), one.call("next"), other.call("next")], [1, 2, 1]);
  assert.deepEqual([one.call("name"), other.call("name")], [2, 1]);
  assert.throws(() => one.call("nxet"), { kind: "UndefinedGlobal", message: /mean `next`/ });
  assert.throws(() => one.call("data"), { kind: "TypeMismatch" });
  assert.throws(() => one.call("next", 1), { kind: "ArityMismatch" });
});

testOnEngines("a function that the host holds outlives its program", (engine) => {
  using vm = new Vm({ engine });
  const next = vm.run(compile("fn() { let seen = []\nfn(x) { seen.push(x)\nseen } }()"));
  next("the first of them");
  vm.run(compile(`${CHURN}\nchurn()`));
  assert.deepEqual(next(2), ["the first of them", 2]);
  using other = vmWith("fn use(f) { f(3).len() }", { engine });
  assert.equal(other.call("use", next), 3);
});

testOnEngines("a host's exception is an error of the language", (engine) => {
  const cause = new Error("no stock");
  const fail = () => {
    throw cause;
  };
  const functions = { fail, date: () => new Date(), later: () => Promise.reject(cause) };
  using vm = new Vm({ engine, functions, print: fail });
  const caught = (call) => vm.run(compile(`try { ${call} } catch e { e.kind + ": " + e.message }`));
  assert.equal(caught("fail()"), "HostError: `fail` failed: no stock");
  assert.equal(caught("print(1)"), "HostError: `print` failed: no stock");
  assert.match(caught("date()"), /^HostError: `date` failed: cannot pass an instance of Date/);
  assert.match(caught("later()"), /^HostError: .*Promise.*runAsync/);
  const error = errorOf(() => vm.run(compile("\ntry { fail() } catch e { throw e }")));
  assert(error instanceof RuntimeError);
  assert.deepEqual([error.kind, error.cause, error.trace[0].line], ["HostError", cause, 2]);
});

testOnEngines("calls nest, and an inner error keeps its kind", (engine) => {
  const options = { engine, functions: { apply: (f, ...args) => f(...args) } };
  const kindOf = (body) => evaluate(`try { apply(fn() { ${body} }) } catch e { e.kind }`, options);
  assert.equal(kindOf("[][0]"), "OutOfBounds");
  assert.equal(kindOf('throw {kind: "Mine"}'), "Mine");
  assert.equal(kindOf("fn again() { apply(again) }\nagain()"), "StackOverflow");
  const source = `${CHURN}\nlet kept = [[1]]; [kept, apply(fn(x) { churn()\nx }, [2]), [3]]`;
  assert.deepEqual(evaluate(source, options), [[[1]], [2], [3]]);
});

Deno.test("a host function is an effect of its own name", () => {
  const options = { functions: { price: () => 4 } };
  assert.equal(evaluate("fn f() ! [price] { price() }\nf()", options), 4);
  const hidden = "fn f(g) ! [] { g() }\nf(fn() { price() })";
  assert.throws(() => evaluate(hidden, options), { kind: "EffectDenied" });
});

Deno.test("the options reach the program", () => {
  const lines = ["in"], printed = [];
  const options = { args: ["a"], input: () => lines.pop(), clock: () => 12.5 };
  const source = "print(args(), read_line(), read_line(), time())";
  evaluate(source, { ...options, print: (line) => printed.push(line) });
  assert.deepEqual(printed, ["[a] in nil 12"]);
  const typed = "fn f(n: Int) { n }";
  assert.equal(vmWith(typed).call("f", "x"), "x");
  assert.throws(() => vmWith(typed, { checkTypes: true }).call("f", "x"), { kind: "TypeMismatch" });
});

Deno.test("files are in reach only through grants", () => {
  using folder = folderWith({ "in/a.txt": "text", "out/old.txt": "" });
  const from = `${folder.path}/in`, to = `${folder.path}/out`;
  const copy = `write_file("${to}/b.txt", read_file("${from}/a.txt"))`;
  assert.throws(() => evaluate(copy), { kind: "PermissionDenied", message: /allowRead/ });
  assert.throws(() => evaluate(copy, { allowRead: [from] }), /allowWrite/);
  evaluate(copy, { allowRead: [from], allowWrite: [to] });
  assert.equal(Deno.readTextFileSync(`${to}/b.txt`), "text");
  assert.throws(() => compile(`import "${from}/a.ach" as a`), CompileError);
});

Deno.test("a wrong use of the library is named", () => {
  assert.throws(() => new Vm({ limits: { heap: 1 } }), /not `heap`/);
  assert.throws(() => new Vm({ limits: { instructions: NaN } }), RangeError);
  assert.throws(() => new Vm({ engine: "fast" }), /not `fast`/);
  assert.throws(() => new Vm({ functions: { f: 1 } }), /functions\.f/);
  assert.throws(() => new Vm().run("1 + 1"), /`compile` or `load`/);
  assert.throws(() => load("text"), /Uint8Array/);
});

Deno.test("a VM that is disposed of refuses all use, even in mid-run", () => {
  const vm = new Vm({ functions: { quit: () => vm.dispose() } });
  const [script, handle] = vm.run(compile("[fn() { 1 }, 1..2]"));
  assert.throws(() => vm.run(compile("try { quit() } catch _e {}\nwhile true {}")), /disposed/);
  for (const use of [script, () => handle.unwrap(), () => vm.call("f")]) {
    assert.throws(use, /disposed/);
  }
  vm.dispose();
});
