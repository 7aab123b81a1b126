/** The Poseidon permutation as a kernel. It reads its constants in the order of the schedule. */

import type { I64, Local, Statement } from "../../wasm/code.ts";
import { i32, i64, memory } from "../../wasm/numbers.ts";
import { NUMBER_BYTES } from "../bytes.ts";
import { FULL_ROUNDS, PARTIAL_ROUNDS, WIDTH } from "../poseidon_constants.ts";
import { WINDOW } from "../poseidon_schedule.ts";
import { ORDER } from "../scalar.ts";
import {
  type Address,
  advance,
  countDown,
  type KernelBuilder,
  offset,
  type Routine,
} from "./kernel_builder.ts";
import {
  LIMB_COUNT,
  loadLimbs,
  productColumns,
  propagateCarries,
  storeLimbs,
  sum,
  times,
} from "./limbs.ts";
import {
  defineMul,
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

/** Each partial round writes a z and an x past the window, which then moves over them. */
const TAPE_LENGTH = WINDOW + 2 * PARTIAL_ROUNDS;

/** Sums are not reduced. None passes 5r, and the product that follows brings it back below 2r. */
export function definePoseidon(kernel: KernelBuilder): void {
  const { unpack, pack } = definePacking(kernel, ORDER);
  const mul = defineMul(kernel, ORDER), square = defineSquare(kernel, ORDER);
  const dotLanes = defineDot(kernel, WIDTH), dotWindow = defineDot(kernel, WINDOW);
  const addThree = defineAddThree(kernel);
  const zero = kernel.constant(0n);
  const intoForm = kernel.constant(RADIX * RADIX % ORDER), outOfForm = kernel.constant(1n);
  const decode = kernel.routine(
    2,
    ([out, bytes]) => [unpack(out, bytes), mul(out, out, intoForm)],
    "decode",
  );

  const stateBytes = (2 * WIDTH + 1 + TAPE_LENGTH) * ELEMENT_BYTES;
  const state = kernel.reserve(stateBytes);
  const lanes = times(WIDTH, (at) => element(state, at));
  const powers = element(state, WIDTH), scratch = element(powers, WIDTH);
  const tape = element(scratch, 1);

  const fifthPower = kernel.routine(2, ([out, x]) => [
    square(scratch, x),
    square(scratch, scratch),
    mul(out, scratch, x),
  ]);

  const applyRows = (
    targets: Address[],
    dot: Routine,
    values: Address,
    row: Local<"i32">,
  ): Statement =>
    targets.map((target) => [
      dot(target, row, values, element(row, WINDOW)),
      advance(row, (WINDOW + 1) * ELEMENT_BYTES),
    ]);

  const fullRound = (targets: Address[], row: Local<"i32">): Statement => [
    lanes.map((lane, at) => fifthPower(element(powers, at), lane)),
    applyRows(targets, dotLanes, powers, row),
  ];

  const partialRound = (window: Local<"i32">, row: Local<"i32">): Statement => {
    const [z, y, nextZ, nextX] = [2, 3, 4, 5].map((at) => element(window, at));
    return [
      fifthPower(y, y),
      addThree(nextX, y, z, element(row, WINDOW)),
      dotWindow(nextZ, row, window, zero),
      advance(window, 2 * ELEMENT_BYTES),
      advance(row, (WINDOW + 1) * ELEMENT_BYTES),
    ];
  };

  kernel.routine(2, ([io, row], local) => {
    const round = local("i32"), window = local("i32");
    const repeat = (count: number, body: Statement): Statement => [
      round.set(i32.const(count)),
      countDown(round, body),
    ];
    return [
      lanes.slice(1).map((lane, at) => decode(lane, offset(io, at * NUMBER_BYTES))),
      lanes.map((lane) => [addThree(lane, lane, row, zero), advance(row, ELEMENT_BYTES)]),
      repeat(FULL_ROUNDS / 2 - 1, fullRound(lanes, row)),
      fullRound([0, 2, 3].map((at) => element(tape, at)), row),
      window.set(i32.const(tape)),
      repeat(PARTIAL_ROUNDS, partialRound(window, row)),
      applyRows(lanes, dotWindow, window, row),
      repeat(FULL_ROUNDS / 2 - 1, fullRound(lanes, row)),
      fullRound([lanes[0]], row),
      mul(scratch, lanes[0], outOfForm),
      memory.fill(io, 0, 2 * NUMBER_BYTES),
      pack(io, scratch),
      memory.fill(state, 0, stateBytes),
    ];
  }, "hash");
}

/** `(out, a, b, c)` sets `out` to `a[0] * b[0] + a[1] * b[1] + ... + c`, with one reduction. */
function defineDot(kernel: KernelBuilder, length: number): Routine {
  return kernel.formula(4, ([out, a, b, c], bind) => {
    let columns: I64[] = [];
    for (let at = 0; at < length; at++) {
      const [x, y] = [a, b].map((vector) => loadLimbs(bind, vector, at * ELEMENT_BYTES));
      columns = productColumns(x, y).map((column, k) =>
        bind(sum([...columns.slice(k, k + 1), column]))
      );
    }
    return storeLimbs(
      out,
      montgomeryReduce(bind, ORDER, columns, { addend: loadLimbs(bind, c), shift: i64.shrU }),
    );
  });
}

function defineAddThree(kernel: KernelBuilder): Routine {
  return kernel.formula(4, ([out, ...operands], bind) => {
    const columns = times(LIMB_COUNT, (at) => sum(operands.map((a) => i64.load32U(a, 4 * at))));
    return storeLimbs(out, propagateCarries(bind, columns).slice(0, LIMB_COUNT));
  });
}
