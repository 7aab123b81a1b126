import assert from "node:assert/strict";
import { poseidon } from "../../lib/field/poseidon.ts";
import {
  FULL_ROUNDS,
  PARTIAL_ROUNDS,
  poseidonConstants,
} from "../../lib/field/poseidon_constants.ts";
import { add, mul, pow } from "../../lib/field/scalar.ts";
import { requirePeer } from "../support/peers.ts";
import { EDGE_SCALARS, seededScalars } from "../support/scalars.ts";

function poseidonAsDefined(a, b) {
  const { roundConstants, mds } = poseidonConstants();
  return roundConstants.reduce((state, constants, round) => {
    const isFull = round < FULL_ROUNDS / 2 || round >= FULL_ROUNDS / 2 + PARTIAL_ROUNDS;
    const lanes = state.map((value, lane) => add(value, constants[lane]))
      .map((value, lane) => isFull || lane === 0 ? pow(value, 5n) : value);
    return mds.map((row) => row.map((entry, lane) => mul(entry, lanes[lane])).reduce(add));
  }, [0n, a, b])[0];
}

Deno.test("the hash of 1 and 2 is circomlib's", () => {
  const expected = 7853200120776062878684798364095072458815029376092732009249414926327459813530n;
  assert.equal(poseidon(1n, 2n), expected);
  assert.equal(poseidonAsDefined(1n, 2n), expected);
});

Deno.test("the kernel agrees with the definition at the edges of the field", () => {
  for (const a of EDGE_SCALARS) {
    for (const b of EDGE_SCALARS.slice(0, 4)) assert.equal(poseidon(a, b), poseidonAsDefined(a, b));
  }
});

Deno.test("the kernel agrees with poseidon-lite", () => {
  const { poseidon2 } = requirePeer("poseidon-lite");
  seededScalars(1000).reduce((a, b) => {
    assert.equal(poseidon(a, b), poseidon2([a, b]));
    return b;
  });
});
