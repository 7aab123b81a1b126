/** circomlib's two-input Poseidon hash. */

import { FULL_ROUNDS, PARTIAL_ROUNDS, poseidonConstants } from "./poseidon_constants.ts";
import { buildPoseidonKernel } from "./poseidon_kernel.ts";
import { ORDER } from "./scalar.ts";

/** Building the kernel costs as much as dozens of plain hashes, and many programs need only one. */
const HASHES_BEFORE_KERNEL = 24;

let plainHashes = 0;
let kernel: typeof poseidon | undefined;

/** The hash of two canonical values. */
export function poseidon(a: bigint, b: bigint): bigint {
  if (!kernel && plainHashes++ < HASHES_BEFORE_KERNEL) return plainPoseidon(a, b);
  return (kernel ??= buildPoseidonKernel())(a, b);
}

/** The hash as it is defined. */
export function plainPoseidon(a: bigint, b: bigint): bigint {
  const { roundConstants, mds } = poseidonConstants();
  return roundConstants.reduce((state, constants, round) => {
    const isFull = round < FULL_ROUNDS / 2 || round >= FULL_ROUNDS / 2 + PARTIAL_ROUNDS;
    const [x, y, z] = state.map((value, lane) => {
      const sum = value + constants[lane];
      return isFull || lane === 0 ? sum ** 5n % ORDER : sum;
    });
    return mds.map((row) => (row[0] * x + row[1] * y + row[2] * z) % ORDER);
  }, [0n, a, b])[0];
}
