/** A circuit trusts `movesWires`. A change that it did not know of would happen in both arms. */

import assert from "node:assert/strict";
import { CORE_BUILTINS } from "../../../lib/runtime/builtins/table.ts";
import { findExtensions } from "../../../scripts/manifest.ts";
import { run } from "../../harness/run.ts";

const SAMPLES = '[[3, 1, 2], [4, 5], {a: 1, b: 2}, 0, 1, "a", Some(1)]';

/** What the calls on samples that succeed have done: `changes N`, `appends` or `stores`. */
function changesBy(module, { name, parameters, method }) {
  const names = parameters.map((_, at) => `x${at}`), all = `[${names}]`;
  const call = method ? `x0.${name}(${names.slice(1)})` : `${name}(${names})`;
  const { lines, error } = run(`
    ${module.startsWith("std:") && !method ? `import { ${name} } from "${module}"` : ""}
    fn contents(x) { match typeof(x) { "List" => [...x], "Map" => x.values(), _ => [] } }
    ${names.map((_, at) => `for i${at} in 0..${SAMPLES}.len() {`).join(" ")}
      let ${all} = [${names.map((_, at) => `${SAMPLES}[i${at}]`)}]
      let before = ${all}.map(to_string)
      let held = contents(x0)
      try {
        ${call}
        print("runs")
        for [at, x] in ${all}.enumerate() { if to_string(x) != before[at] { print("changes", at) } }
        for x in contents(x0).filter(fn(x) { !held.contains(x) }) {
          print(if x == ${names[1] ?? "nil"} { "appends" } else { "stores" })
        }
      } catch _ {}
    ${"}".repeat(names.length)}`);
  assert.ifError(error);
  return new Set(lines);
}

const EXTENSIONS = [CORE_BUILTINS, ...(await findExtensions()).map(({ extension }) => extension)];

for (const extension of EXTENSIONS) {
  for (const native of extension.natives) {
    const { name, inCircuit } = native;
    if (!inCircuit?.movesWires || name.startsWith("%")) continue;
    Deno.test(`${name} changes an argument only as its rule for circuits says`, () => {
      const changes = changesBy(extension.name, native);
      assert(changes.delete("runs"), "it takes none of the SAMPLES, so add one that it does");
      const declared = [inCircuit.mutates && "changes 0", inCircuit.appends && "appends"];
      const advice = "see `mutates` and `appends` in lib/runtime/vm/circuit_rule.ts";
      assert.deepEqual(changes, new Set(declared.filter(Boolean)), advice);
    });
  }
}
