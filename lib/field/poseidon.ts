/** circomlib's two-input Poseidon hash. */

import { FULL_ROUNDS, PARTIAL_ROUNDS, poseidonConstants } from "./poseidon_constants.ts";
import { add, mul, pow } from "./scalar.ts";

/** The hash of two canonical values. */
export function poseidon(a: bigint, b: bigint): bigint {
  const { roundConstants, mds } = poseidonConstants();
  let state = [0n, a, b];
  roundConstants.forEach((constants, round) => {
    const isFull = round < FULL_ROUNDS / 2 || round >= FULL_ROUNDS / 2 + PARTIAL_ROUNDS;
    const lanes = state.map((value, lane) => add(value, constants[lane]))
      .map((value, lane) => isFull || lane === 0 ? pow(value, 5n) : value);
    state = mds.map((row) => row.map((entry, lane) => mul(entry, lanes[lane])).reduce(add));
  });
  return state[0];
}
