import assert from "node:assert/strict";
import { compile, Vm } from "../../../mod.ts";

const later = (value, milliseconds = 1) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds, value));

/** A VM whose `started()` aborts `signal` as soon as the event loop turns. */
function abortingVm(options = {}) {
  const stop = new AbortController(), lines = [];
  const started = () => void setTimeout(() => stop.abort(new Error("enough")));
  const vm = new Vm({
    ...options,
    print: (line) => lines.push(line),
    functions: { started, ...options.functions },
  });
  return { vm, lines, signal: stop.signal };
}

for (const engine of ["interpreter", "jit", "auto"]) {
  Deno.test(`${engine}: a promise suspends only the task that called for it`, async () => {
    const gate = Promise.withResolvers();
    using vm = new Vm({
      engine,
      functions: { pass: () => gate.promise, open: gate.resolve, later },
    });
    const result = await vm.runAsync(compile(
      `concurrent {
      let waiting = spawn pass()
      await sleep(1)
      open({items: [1, 2]});
      [await waiting, [1, 2].map(later), later("plain"), await later("awaited")]
    }`,
      { functions: ["pass", "open", "later"] },
    ));
    assert.deepEqual(result, [{ items: [1, 2] }, [1, 2], "plain", "awaited"]);
  });

  const BUSY = {
    "a loop": "while true {}",
    "a loop of bulk work": `forever { "ab".repeat(5000) }`,
    "a recursion": "fib(90)",
    "tail calls": "spin(0)",
    "a generator": "for _x in generate { forever { yield 1 } } {}",
    "busy tasks": "concurrent { spawn spin(0); spawn spin(0) }",
    "tasks that give way": "forever { await yield_now() }",
    "tasks that pass values": `let c = channel(1)
      concurrent { spawn (fn() { forever { await channel_receive(c) } })(); forever { await channel_send(c, 1) } }`,
    "promises that are ready": "forever { ready() }",
    "a sleep": "await sleep(1e12)",
    "a promise that never settles": "never()",
  };
  for (const [name, work] of Object.entries(BUSY)) {
    Deno.test(`${engine}: a signal stops ${name}, and runs \`finally\``, async () => {
      const functions = {
        ready: () => Promise.resolve(),
        never: () => new Promise(() => {}),
        later,
      };
      const { vm, lines, signal } = abortingVm({ engine, functions });
      // The functions are compiled before any signal is in sight.
      vm.run(compile(`
        fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
        fn spin(n) { spin(n) }
        fn work() { try { started(); ${work} } catch _e { print("caught") } finally { print(later("tidy")) } }
        fib(18)`));
      await assert.rejects(vm.callAsync({ name: "work", signal }), { message: "enough" });
      assert.deepEqual([lines, vm.call("fib", 10)], [["tidy"], 55]);
    });
  }

  Deno.test(`${engine}: giving way changes neither a result nor the order of tasks`, async () => {
    let turns = 0;
    const interval = setInterval(() => turns++, 0);
    using vm = new Vm({ engine, functions: { turns: () => turns } });
    const result = await vm.runAsync(
      compile(`
        let order = []
        fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
        fn work(name) {
          mut right = true
          let check = fn(n) { right = right && n == 6765 }
          let until = turns() + 2
          while turns() < until { check(fib(20)) }
          order.push([name, right])
        }
        concurrent { spawn work("a"); spawn order.push("b") }
        order`),
      { signal: new AbortController().signal },
    );
    clearInterval(interval);
    assert.deepEqual(result, [["a", true], "b"]);
  });
}

Deno.test("a rejection is a HostError, which can be caught or taken as an outcome", async () => {
  const cause = new Error("down");
  using vm = new Vm({
    functions: { fail: () => Promise.reject(cause), odd: () => later(Symbol()) },
  });
  const source = "[try { odd() } catch e { e.kind }, to_string(await fail() as outcome)]";
  assert.deepEqual(await vm.runAsync(compile(source)), [
    "HostError",
    "Err(HostError: `fail` failed: down)",
  ]);
  await assert.rejects(vm.runAsync(compile("\nfail()")), (error) => {
    assert.deepEqual([error.kind, error.cause, error.trace[0].line], ["HostError", cause, 2]);
    return true;
  });
});

Deno.test("a promise that loses a race is forgotten, even if it then rejects", async () => {
  const slow = Promise.withResolvers();
  using vm = new Vm({ functions: { slow: () => slow.promise, fail: slow.reject, later } });
  const source = `concurrent { await [spawn slow(), spawn sleep(1)] as race }; fail(); later("on")`;
  assert.equal(await vm.runAsync(compile(source)), "on");
});

Deno.test("a busy task starves neither a promise nor a timer", async () => {
  using vm = new Vm({ functions: { later, ready: () => Promise.resolve() } });
  const source = `fn spin(step) { forever { step() } }
    concurrent {[
      await [spawn spin(yield_now), spawn later("promise")] as race,
      await [spawn spin(ready), spawn sleep(1)] as race,
    ]}`;
  assert.deepEqual(await vm.runAsync(compile(source, { functions: ["later", "ready"] })), [
    "promise",
    null,
  ]);
});

Deno.test("`sleep` takes at least its time, in both kinds of run", async () => {
  using vm = new Vm({ clock: () => performance.now() });
  const program = compile("let start = time(); await sleep(20); time() - start >= 19");
  assert.deepEqual([vm.run(program), await vm.runAsync(program)], [true, true]);
});

for (const engine of ["interpreter", "jit"]) {
  Deno.test(`${engine}: calls wait side by side, and reach each other through channels`, async () => {
    using vm = new Vm({ engine, functions: { later } });
    vm.run(compile(`
    let pipe = channel(0)
    fn take() { concurrent { await [spawn channel_receive(pipe), spawn sleep(60000)] as race } }
    fn give(value) { channel_send(pipe, later(value)); "given" }
    fn give_now(value) { channel_send(pipe, value) }
    let nap = sleep
    let stuck = fn() { later(1); channel_receive(pipe) }`));
    const calls = [vm.callAsync("take"), vm.callAsync("take"), vm.callAsync("give", [1])];
    vm.call("give_now", "first");
    assert.deepEqual(await Promise.all(calls), ["first", [1], "given"]);
    assert.equal(await vm.callAsync("nap", 1), null);
    await assert.rejects(vm.callAsync("stuck"), { kind: "Deadlock" });
    await assert.rejects(vm.callAsync("absent"), { kind: "UndefinedGlobal" });
  });
}

Deno.test("a host function can start an asynchronous call, and wait for it", async () => {
  using vm = new Vm({ functions: { inner: (n) => vm.callAsync("double", n) } });
  const source =
    "fn double(n) { let twice = fn() { n * 2 }; await sleep(1); twice() }; 1 + inner(3)";
  assert.equal(await vm.runAsync(compile(source)), 7);
});

Deno.test("one budget covers all of an asynchronous call", async () => {
  using vm = new Vm({
    limits: { instructions: 2e4 },
    functions: { ready: () => Promise.resolve() },
  });
  await assert.rejects(vm.runAsync(compile("forever { ready() }")), {
    kind: "InstructionBudgetExhausted",
  });
  assert.equal(await vm.runAsync(compile("ready(); 1")), 1);
});

Deno.test("a signal that is aborted already runs nothing", async () => {
  const { vm, lines } = abortingVm();
  const signal = AbortSignal.abort("no");
  await assert.rejects(vm.runAsync(compile("print(1)"), { signal }), (reason) => reason === "no");
  await assert.rejects(vm.runAsync(compile("print(1)"), { signal: {} }), TypeError);
  assert.deepEqual(lines, []);
});

Deno.test("disposing of a VM ends the calls that wait", async () => {
  const vm = new Vm(), call = vm.runAsync(compile("sleep(1e9)"));
  vm.dispose();
  await assert.rejects(call, /disposed/);
});

Deno.test("a host function is an effect, by its name", async () => {
  using vm = new Vm({ functions: { later } });
  const source = `fn allowed(f) ! [later] { f(1) }; fn pure(f) ! [] { f(1) };
    [allowed(later), try { pure(later) } catch e { e.kind }]`;
  assert.deepEqual(await vm.runAsync(compile(source, { functions: ["later"] })), [
    1,
    "EffectDenied",
  ]);
});

Deno.test("a call that waits keeps its values through other calls' collections", async () => {
  using vm = new Vm({ limits: { heapBytes: 1 << 20 }, functions: { later } });
  vm.run(compile(`
    fn keep(n) { mut held = [{n: [n]}]; let get = fn() { held }; held = [...held, later([n])]; sleep(5); get() }
    fn litter() { for i in 0..100000 { let _list = [i, [i]] } }`));
  const calls = [1, 2].map((n) => vm.callAsync("keep", n));
  for (let turn = 0; turn < 3; turn++) await later(vm.call("litter"));
  assert.deepEqual(await Promise.all(calls), [1, 2].map((n) => [{ n: [n] }, [n]]));
});

Deno.test("news that arrives while a timer is being set is not lost", async () => {
  const { setTimeout } = globalThis, stop = new AbortController();
  using vm = new Vm();
  globalThis.setTimeout = (...args) => (stop.abort("news"), setTimeout(...args));
  try {
    const call = vm.runAsync(compile("sleep(1e9)"), { signal: stop.signal });
    await assert.rejects(call, (reason) => reason === "news");
  } finally {
    globalThis.setTimeout = setTimeout;
  }
});
