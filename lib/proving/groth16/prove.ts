/** Makes a proof from a key and the values of the wires. Every proof is verified before it is given. */

import { decodePoint, G1, G2 } from "../../math/curve/curve.ts";
import { multipleOf, multiScalar, sumOfFew, type Terms } from "../../math/curve/multi_scalar.ts";
import { type JobQueue, OffCurveError } from "../../math/curve/plan_runner.ts";
import { effectiveCount } from "../../math/curve/windows.ts";
import { proverKernel } from "../../math/curve/workspace.ts";
import { bytesToNumbers, NUMBER_BYTES } from "../../math/field/bytes.ts";
import { invert, mul } from "../../math/field/scalar.ts";
import { checkKey, holds } from "./closing_check.ts";
import { Groth16Error } from "./errors.ts";
import {
  type AsyncWorkOptions,
  randomScalar,
  runStage,
  runStageAsync,
  type WorkOptions,
} from "./job.ts";
import type { Proof, ProvenStatement } from "./proof.ts";
import { type InSteps, quotientOnCoset } from "./quotient.ts";
import { type ProvingKey, verificationKeyOf } from "./zkey.ts";

/** The encoded points of a proof before blinding. They reveal information about the witness. */
interface Sums {
  readonly a: () => Uint8Array;
  readonly b: () => Uint8Array;
  /** C is the sum of these. */
  readonly c: readonly (() => Uint8Array)[];
}

/** The quotient's share of a proof takes about this many additions for each point of the domain. */
const COST_OF_ROW = 20;

/**
 * `values` holds a canonical scalar for each wire of the key. If the proof does not verify, the
 * result is `undefined`: a key alone cannot tell a false witness from a fault of its own.
 */
export function proveValues(
  key: ProvingKey,
  values: Uint8Array,
  options: WorkOptions = {},
): ProvenStatement | undefined {
  const results: Uint8Array[] = [];
  try {
    const sums = runStage("proof", options, (pool, finish) => {
      pool.expect(COST_OF_ROW * key.domainSize);
      const steps = submitSums(pool, key, values, pool.threadCount > 2);
      let step = steps.next();
      while (!step.done) step = steps.next(kept(results, pool.run(step.value)));
      // The workers are busy now, and will have nothing to do during the closing check.
      checkKey(verificationKeyOf(key));
      finish();
      return step.value;
    });
    return verified(blind(sums, key), key, values);
  } catch (error) {
    throw asKeyError(error);
  } finally {
    for (const bytes of results) bytes.fill(0);
  }
}

/** Like `proveValues`, but workers do all the long work, and this thread stays free. */
export async function proveValuesAsync(
  key: ProvingKey,
  values: Uint8Array,
  options: AsyncWorkOptions = {},
): Promise<ProvenStatement | undefined> {
  const results: Uint8Array[] = [];
  try {
    const sums = await runStageAsync("proof", options, async (pool) => {
      const steps = submitSums(pool, key, values, true);
      let step = steps.next();
      while (!step.done) step = steps.next(kept(results, await pool.run(step.value)));
      pool.start();
      checkKey(verificationKeyOf(key));
      await pool.finish();
      return step.value;
    });
    return verified(blind(sums, key), key, values);
  } catch (error) {
    throw asKeyError(error);
  } finally {
    for (const bytes of results) bytes.fill(0);
  }
}

/** Builds the kernel, which can be done while a witness is computed. */
export function prepareToProve(): void {
  void proverKernel().compiled;
}

/** Notes the result of a step, which comes from the witness and so must be erased. */
function kept(results: Uint8Array[], result: Uint8Array): Uint8Array {
  results.push(result);
  return result;
}

/**
 * Workers sum A and B while the quotient is found, which C needs. One sum over the wires and the
 * quotient together takes fewer additions than two, unless the wires are mostly bits.
 */
function* submitSums(
  pool: JobQueue,
  key: ProvingKey,
  values: Uint8Array,
  isQuotientDivided: boolean,
): InSteps<Sums> {
  const b = multiScalar(pool, G2, [multipleOf(key.beta2, 1n), [key.b2, values]]);
  const a = multiScalar(pool, G1, [multipleOf(key.alpha, 1n), [key.a, values]]);
  const wires: Terms = [key.c, values.subarray((1 + key.publicCount) * NUMBER_BYTES)];
  const isMostlyBits = effectiveCount(values) < key.wireCount / 8;
  const ofWires = isMostlyBits ? [multiScalar(pool, G1, [wires])] : [];
  const quotient: Terms = [key.h, yield* quotientOnCoset(key, values, isQuotientDivided)];
  const c = [...ofWires, multiScalar(pool, G1, isMostlyBits ? [quotient] : [wires, quotient])];
  return { a, b, c };
}

/**
 * Groth's prover blinds A and B by multiples of delta, and so needs B in G1 as well. This one sums
 * without blinding, and then randomises the result: (A / s, s B + s t delta, C + t A). In both, A
 * and B are uniform and fix C, so the proofs have the same distribution.
 */
function blind(sums: Sums, key: ProvingKey): Proof {
  const s = randomScalar(), t = randomScalar(), a = sums.a(), b = sums.b();
  const c = sums.c.map((sum) => sum());
  const proof = {
    a: decodePoint(sumOfFew(G1, multipleOf(a, invert(s)))),
    b: decodePoint(sumOfFew(G2, multipleOf(b, s), multipleOf(key.delta2, mul(s, t)))),
    c: decodePoint(sumOfFew(G1, multipleOf(a, t), ...c.map((sum) => multipleOf(sum, 1n)))),
  };
  for (const sum of [a, b, ...c]) sum.fill(0);
  return proof;
}

function verified(proof: Proof, key: ProvingKey, values: Uint8Array): ProvenStatement | undefined {
  const publicBytes = values.subarray(NUMBER_BYTES, (1 + key.publicCount) * NUMBER_BYTES);
  const verificationKey = verificationKeyOf(key);
  const statement = { proof, publicInputs: bytesToNumbers(publicBytes), verificationKey };
  return holds(statement) ? statement : undefined;
}

function asKeyError(error: unknown): unknown {
  const isDamage = error instanceof OffCurveError ||
    error instanceof Groth16Error && error.kind === "unreadable";
  return isDamage ? new Groth16Error("key", `it is damaged: ${error.message}`) : error;
}
