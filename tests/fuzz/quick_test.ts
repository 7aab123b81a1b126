import assert from "node:assert/strict";
import { shrink, TARGETS } from "./targets.ts";

const PROGRAMS = 30;

for (const [kind, { make, check }] of Object.entries(TARGETS)) {
  Deno.test(`every way of running agrees on random ${kind}`, () => {
    let substantial = 0;
    for (let seed = 1; seed <= PROGRAMS; seed++) {
      const { failure, spent } = check(seed, make(seed));
      assert.equal(failure, undefined, `seed ${seed} failed in ${failure}`);
      if (spent > (kind === "small" ? 100 : 500)) substantial++;
    }
    assert(substantial > PROGRAMS / 2, `only ${substantial} programs ran for long`);
  });
}

Deno.test("shrinking keeps what fails, and little else", () => {
  const check = (_, source) => ({ failure: source.includes("enum Shape") });
  const source = TARGETS.source.make(1), small = shrink({ ...TARGETS.source, check }, 1, source);
  assert(check(1, small).failure && small.length < source.length / 4, small);
});
