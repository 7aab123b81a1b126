/** What a host pays: for a VM, for a call each way, and for a budget. */

import { compile, Vm } from "../mod.ts";

const ENGINES = ["interpreter", "auto"] as const;

const TRIVIAL = compile("1 + 1");

Deno.bench("make a VM", { group: "a VM", baseline: true }, () => new Vm().dispose());

Deno.bench("make a VM and run a program", { group: "a VM" }, () => {
  using vm = new Vm();
  vm.run(TRIVIAL);
});

const CALLS = compile(`
  fn add(a, b) { a + b }
  fn call_host(times) { for i in 0..times { plus(i, 1) } }
  add
`);

for (const engine of ENGINES) {
  const vm = new Vm({ engine, functions: { plus: (a: number, b: number) => a + b } });
  const add = vm.run(CALLS) as (a: number, b: number) => number;
  const group = `a thousand calls, ${engine}`;
  Deno.bench("host to program, by name", { group }, () => {
    for (let i = 0; i < 1000; i++) vm.call("add", i, 1);
  });
  Deno.bench("host to program, by function", { group }, () => {
    for (let i = 0; i < 1000; i++) add(i, 1);
  });
  Deno.bench("program to host", { group }, () => void vm.call("call_host", 1000));
}

const WORK = compile(`
  fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
  fn work() {
    let items = []
    for i in 0..50000 { items.push({id: i, name: "item " + i % 100}) }
    fib(24) + items.len()
  }
`);

for (const engine of ENGINES) {
  for (const instructions of [undefined, 1e9]) {
    const vm = new Vm({ engine, limits: { instructions } });
    vm.run(WORK);
    const name = instructions ? "under a budget" : "with no budget";
    const options = { group: `a budget, ${engine}`, baseline: !instructions };
    Deno.bench(name, options, () => void vm.call("work"));
  }
}
