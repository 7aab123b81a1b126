/** Each test has a process of its own, whose memory nothing else disturbs. */

import assert from "node:assert/strict";
import { runDeno } from "./support.ts";

const IMPORT = `import { compile, Vm } from "${new URL("../../mod.ts", import.meta.url)}";`;

function measure(script) {
  return JSON.parse(runDeno(["eval", "--v8-flags=--expose-gc", `${IMPORT}\n${script}`]));
}

for (const [name, end] of [["dropping", ""], ["disposing of", "vm.dispose(); held.push(vm, f);"]]) {
  Deno.test(`${name} 10,000 VMs in one synchronous loop keeps the process small`, () => {
    const megabytes = measure(`
      const program = compile('let text = repeat("x", 200000)\\nfn() { text }'), held = [];
      let peak = 0;
      for (let i = 0; i < 10000; i++) {
        const vm = new Vm(), f = vm.run(program);
        ${end}
        if (i % 100 === 0) peak = Math.max(peak, Deno.memoryUsage().rss);
      }
      console.log(peak / 2 ** 20);`);
    // Keeping them all would take over 2,000.
    assert(megabytes < 700, `${megabytes} MB`);
  });
}

const SETTLE = `async function settle() {
  for (let i = 0; i < 3; i++) await new Promise((resolve) => (gc(), setTimeout(resolve, 5)));
}`;

Deno.test("a function's data is freed once the host drops it, and no sooner", () => {
  const outcomes = measure(`${SETTLE}
    const vm = new Vm({ limits: { heapBytes: 1 << 20 } });
    vm.run(compile(\`
      fn make() { let text = repeat("x", 600000); fn() { len(text) } }
      fn fits() { let other = repeat("y", 600000); for i in 0..9 { [i] }; len(other) }\`));
    function fits() {
      try { return vm.call("fits") > 0 } catch { return false }
    }
    globalThis.held = vm.call("make");
    await settle();
    const before = [fits(), held()];
    delete globalThis.held;
    await settle();
    console.log(JSON.stringify([...before, fits()]));`);
  assert.deepEqual(outcomes, [false, 600000, true]);
});

Deno.test("disposing of a VM frees its memory, though the host still holds its function", () => {
  const megabytes = measure(`${SETTLE}
    const vm = new Vm({ engine: "jit" });
    globalThis.held = [vm, vm.run(compile('let text = repeat("x", 120000000); fn() { text }'))];
    await settle();
    const before = Deno.memoryUsage().rss;
    vm.dispose();
    await settle();
    console.log((before - Deno.memoryUsage().rss) / 2 ** 20);`);
  assert(megabytes > 100, `${megabytes} MB`);
});
