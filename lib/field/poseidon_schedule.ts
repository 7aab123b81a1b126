/**
 * Poseidon's rounds, rewritten so that a partial round takes five products by constants, not nine.
 *
 * Write the matrix as [[m, u], [w, D]], where D acts on the two lanes s that skip the S-box. With k
 * partial rounds to go, the state holds D^k s in place of s. A round then only adds a multiple of
 * lane 0 to each of them. Their round constants are put off until the next full round.
 */

import {
  FULL_ROUNDS,
  type Matrix,
  PARTIAL_ROUNDS,
  poseidonConstants,
} from "./poseidon_constants.ts";
import { add, invert, mul, neg, ORDER, reduce } from "./scalar.ts";

type Vector = readonly bigint[];

/**
 * Every constant, in the order of use. A *row* is three factors and a constant to add.
 * First come the three constants that start the hash. Then a full round has a row for each lane; a
 * partial round has a row for lane 0, and the multiples of lane 0 to add to the other two.
 * After the last partial round stand the two constants that were put off.
 */
export function poseidonSchedule(): bigint[] {
  const { roundConstants, mds } = poseidonConstants();
  const firstPartial = FULL_ROUNDS / 2, afterPartial = firstPartial + PARTIAL_ROUNDS;
  const { entry, sparseRounds } = factorPartialRounds(mds);
  const schedule = [...roundConstants[0]];
  let putOff: Vector = [0n, 0n, 0n];
  for (let round = 0; round < roundConstants.length; round++) {
    const next = roundConstants[round + 1] ?? [0n, 0n, 0n];
    const due = apply(mds, putOff).map((value, lane) => add(value, next[lane]));
    const nextIsPartial = round + 1 >= firstPartial && round + 1 < afterPartial;
    putOff = nextIsPartial ? [0n, due[1], due[2]] : [0n, 0n, 0n];
    const added = nextIsPartial ? [due[0], 0n, 0n] : due;
    if (round >= firstPartial && round < afterPartial) {
      const { row, multiples } = sparseRounds[round - firstPartial];
      schedule.push(...row, added[0], ...multiples);
      if (!nextIsPartial) schedule.push(added[1], added[2]);
    } else {
      (nextIsPartial ? entry : mds).forEach((row, lane) => schedule.push(...row, added[lane]));
    }
  }
  return schedule;
}

interface SparseRound {
  readonly row: Vector;
  readonly multiples: Vector;
}

/** `entry` stands for the matrix of the last full round before the partial ones. */
function factorPartialRounds(mds: Matrix): { entry: Matrix; sparseRounds: SparseRound[] } {
  const [[m, ...u], ...lower] = mds;
  const d = lower.map((row) => row.slice(1));
  const inverseTransposed = transpose(invert2x2(d));
  const sparseRounds: SparseRound[] = [];
  let row: Vector = u, columns = transpose(lower);
  while (sparseRounds.length < PARTIAL_ROUNDS) {
    row = apply(inverseTransposed, row);
    sparseRounds.push({ row: [m, ...row], multiples: columns[0] });
    columns = columns.map((column) => apply(d, column));
  }
  return { entry: [mds[0], ...transpose(columns)], sparseRounds: sparseRounds.reverse() };
}

function apply(matrix: Matrix, vector: Vector): Vector {
  return matrix.map((row) => row.reduce((sum, entry, at) => sum + entry * vector[at], 0n) % ORDER);
}

function transpose(matrix: Matrix): Matrix {
  return matrix[0].map((_, column) => matrix.map((row) => row[column]));
}

function invert2x2([[a, b], [c, d]]: Matrix): Matrix {
  const scale = invert(reduce(a * d - b * c));
  return [[d, neg(b)], [neg(c), a]].map((row) => row.map((entry) => mul(entry, scale)));
}
