import assert from "node:assert/strict";
import { randomProgram } from "../compiler/random_programs.ts";
import { compileSource, ENGINES, runProgram } from "../support/run.ts";
import { walkProgram } from "./tree_walker.ts";

Deno.test("every engine agrees with a tree walker on random programs", () => {
  for (let seed = 1; seed <= 150; seed++) {
    const source = randomProgram(seed);
    const expected = walkProgram(source), program = compileSource(source);
    for (const engine of ENGINES) {
      const { lines, error } = runProgram(program, { engine, stress: seed % 10 === 0 });
      assert.deepEqual([seed, engine, error, lines], [seed, engine, undefined, expected]);
    }
  }
});
