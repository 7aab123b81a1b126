/** A circuit trusts `movesWires`. A change that it did not know of would happen in both arms. */

import assert from "node:assert/strict";
import { CORE_BUILTINS } from "../../../lib/runtime/builtins/table.ts";
import { findExtensions } from "../../../scripts/manifest.ts";
import { run } from "../../harness/run.ts";

const SAMPLES = '[[3, 1, 2], {a: 1, b: 2}, 0, 1, "a", Some(1)]';

/** For each call on samples that succeeds, the positions of the arguments that it has changed. */
function changesBy(module, { name, parameters, method }) {
  const names = parameters.map((_, at) => `x${at}`), all = `[${names}]`;
  const call = method ? `x0.${name}(${names.slice(1)})` : `${name}(${names})`;
  const { lines, error } = run(`
    ${module.startsWith("std:") && !method ? `import { ${name} } from "${module}"` : ""}
    ${names.map((_, at) => `for i${at} in 0..${SAMPLES}.len() {`).join(" ")}
      let ${all} = [${names.map((_, at) => `${SAMPLES}[i${at}]`)}]
      let before = ${all}.map(to_string)
      try {
        ${call}
        print([...0..${names.length}].filter(fn(at) { to_string(${all}[at]) != before[at] }))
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
      assert(changes.size > 0, "it takes none of the SAMPLES, so add one that it does");
      changes.delete("[]");
      assert.deepEqual([...changes], inCircuit.mutates ? ["[0]"] : [], "`mutates` is wrong");
    });
  }
}
