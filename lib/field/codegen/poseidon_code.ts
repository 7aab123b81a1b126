/** The Poseidon permutation as a kernel. It reads its constants in the order of the schedule. */

import type { Local, Statement } from "../../wasm/code.ts";
import { i32, memory } from "../../wasm/numbers.ts";
import { NUMBER_BYTES } from "../bytes.ts";
import { FULL_ROUNDS, PARTIAL_ROUNDS, WIDTH } from "../poseidon_constants.ts";
import { ORDER } from "../scalar.ts";
import {
  type Address,
  advance,
  countDown,
  type KernelBuilder,
  offset,
  type Routine,
} from "./kernel_builder.ts";
import { loadLimbs, productColumns, storeLimbs, sum, times } from "./limbs.ts";
import {
  definePacking,
  defineSquare,
  ELEMENT_BYTES,
  montgomeryReduce,
  RADIX,
} from "./montgomery.ts";

export interface PoseidonExports {
  /** Turns a canonical 32-byte number into an element. */
  readonly decode: (out: number, bytes: number) => void;
  /** Hashes the two 32-byte numbers at `io`, and leaves only the result there. */
  readonly hash: (io: number, schedule: number) => void;
}

const element = (base: Address, index: number): Address => offset(base, index * ELEMENT_BYTES);

export function definePoseidon(kernel: KernelBuilder): void {
  const { unpack, pack } = definePacking(kernel, ORDER);
  const square = defineSquare(kernel, ORDER);
  const mulAdd = defineDotProduct(kernel, 1), dotAdd = defineDotProduct(kernel, WIDTH);
  const zero = kernel.constant(0n), one = kernel.constant(RADIX % ORDER);
  const intoForm = kernel.constant(RADIX * RADIX % ORDER), outOfForm = kernel.constant(1n);

  const decode = kernel.routine(2, ([out, bytes]) => [
    unpack(out, bytes),
    mulAdd(out, out, intoForm, zero),
  ], "decode");

  const stateBytes = 2 * WIDTH * ELEMENT_BYTES;
  const state = kernel.reserve(stateBytes);
  const lanes = times(WIDTH, (at) => element(state, at));
  const powers = times(WIDTH, (at) => element(state, WIDTH + at));
  const [first, ...others] = lanes;

  const fifthPower = kernel.routine(2, ([out, x]) => [
    square(out, x),
    square(out, out),
    mulAdd(out, out, x, zero),
  ]);

  const fullRound = (next: Local<"i32">): Statement => [
    lanes.map((lane, at) => fifthPower(powers[at], lane)),
    lanes.map((lane) => [
      dotAdd(lane, next, powers[0], element(next, WIDTH)),
      advance(next, (WIDTH + 1) * ELEMENT_BYTES),
    ]),
  ];

  // The other lanes grow by about r in each round. That stays below the 169 r that limbs hold.
  const partialRound = (next: Local<"i32">): Statement => [
    fifthPower(powers[0], first),
    memory.copy(first, powers[0], ELEMENT_BYTES),
    dotAdd(first, next, first, element(next, WIDTH)),
    others.map((lane, at) => mulAdd(lane, powers[0], element(next, WIDTH + 1 + at), lane)),
    advance(next, 2 * WIDTH * ELEMENT_BYTES),
  ];

  const addConstants = (targets: Address[], next: Local<"i32">): Statement =>
    targets.map((lane) => [mulAdd(lane, lane, one, next), advance(next, ELEMENT_BYTES)]);

  kernel.routine(2, ([io, next], local) => {
    const round = local("i32");
    const repeat = (count: number, body: Statement): Statement => [
      round.set(i32.const(count)),
      countDown(round, body),
    ];
    return [
      others.map((lane, at) => decode(lane, offset(io, at * NUMBER_BYTES))),
      addConstants(lanes, next),
      repeat(FULL_ROUNDS / 2, fullRound(next)),
      repeat(PARTIAL_ROUNDS, partialRound(next)),
      addConstants(others, next),
      repeat(FULL_ROUNDS / 2, fullRound(next)),
      mulAdd(first, first, outOfForm, zero),
      memory.fill(io, 0, 2 * NUMBER_BYTES),
      pack(io, first),
      memory.fill(state, 0, stateBytes),
    ];
  }, "hash");
}

/** `(out, a, b, c)` sets `out` to `a[0] * b[0] + a[1] * b[1] + ... + c`, with one reduction. */
function defineDotProduct(kernel: KernelBuilder, length: number): Routine {
  return kernel.formula(4, ([out, a, b, c], bind) => {
    const products = times(length, (at) => {
      const [x, y] = [a, b].map((vector) => loadLimbs(bind, vector, at * ELEMENT_BYTES));
      return productColumns(x, y);
    });
    const columns = products[0].map((_, at) => sum(products.map((product) => product[at])));
    return storeLimbs(out, montgomeryReduce(bind, ORDER, columns, loadLimbs(bind, c)));
  });
}
