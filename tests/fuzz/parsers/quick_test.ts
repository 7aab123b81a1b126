import assert from "node:assert/strict";
import { FORMATS } from "./formats.ts";
import { inputFor, trial } from "./trial.ts";

const INPUTS = 400;

for (const [name, make] of Object.entries(FORMATS)) {
  Deno.test(`mutated input is accepted or properly refused: ${name}`, () => {
    const format = make();
    let accepted = 0;
    for (let seed = 1; seed <= INPUTS; seed++) {
      const { isAccepted, failure } = trial(format, seed);
      assert.equal(failure, undefined, `seed ${seed} failed: ${failure}`);
      if (isAccepted) accepted++;
    }
    assert(accepted > INPUTS / 25 && accepted < INPUTS * 0.8, `${accepted} were accepted`);
    assert.deepEqual(inputFor(format, 7), inputFor(format, 7));
  });
}

Deno.test("a trial notices a stray exception and a huge allocation", () => {
  const failureOf = (parse) => trial({ ...FORMATS.zircon(), parse }, 1).failure, kept = [];
  assert.match(failureOf((bytes) => bytes.missing.length), /TypeError/);
  assert.match(failureOf(() => kept.push(new Uint8Array(2 ** 30))), /took \d+ bytes/);
});
