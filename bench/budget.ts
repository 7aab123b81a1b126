/** What an instruction budget costs. The two VMs take turns, so a busy moment slows both alike. */

import { compile, Vm } from "../mod.ts";
import { printRow } from "./timing.ts";

const PROGRAMS = {
  calls: `fn fib(n) { if n < 2 { return n } return fib(n - 1) + fib(n - 2) }
    fn work() { fib(27) }`,
  branches: `fn work() {
    mut total = 0
    for i in 0..2000000 { if i % 3 == 0 { total += i } else { total -= 1 } }
  }`,
  callbacks: `let items = [...0..1000]
    fn work() { for i in 0..300 { items.map(fn(item) { item + i }) } }`,
};

function milliseconds(vm: Vm): number {
  const start = performance.now();
  vm.call("work");
  return performance.now() - start;
}

printRow("", ["free, ms", "budget, ms", "ratio"]);
for (const [engine, rounds] of [["auto", 150], ["interpreter", 8]] as const) {
  for (const [name, source] of Object.entries(PROGRAMS)) {
    const vms = [undefined, 1e12].map((instructions) =>
      new Vm({ engine, limits: { instructions } })
    );
    for (const vm of vms) vm.run(compile(source));
    const times = Array.from({ length: rounds }, () => vms.map(milliseconds));
    const [free, counted] = [0, 1].map((side) => Math.min(...times.map((pair) => pair[side])));
    printRow(
      `${name}, ${engine}`,
      [free, counted, counted / free].map((figure) => figure.toFixed(2)),
    );
  }
}
