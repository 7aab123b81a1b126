/** Checks a stretch of seeds. It runs in a worker, so that a hang can be noticed and stopped. */

import { shrink, TARGETS } from "./targets.ts";

self.onmessage = ({ data: { kind, from, to, saveTo } }) => {
  const target = TARGETS[kind];
  for (let seed = from; seed < to; seed++) {
    const program = target.make(seed), result = target.check(seed, program);
    if (result.failure && saveTo) {
      self.postMessage({ isShrinking: true });
      save(target, program, `${saveTo}/${kind}_${seed}`);
      save(target, shrink(target, seed, program), `${saveTo}/${kind}_${seed}_shrunk`);
    }
    self.postMessage({ seed, ...result });
  }
};

function save(target, program, path) {
  for (const [extension, content] of Object.entries(target.files(program))) {
    const write = typeof content === "string" ? Deno.writeTextFileSync : Deno.writeFileSync;
    write(`${path}.${extension}`, content);
  }
}
