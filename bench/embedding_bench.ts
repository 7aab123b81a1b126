/** What a host pays: for a VM, and for a call each way. */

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
