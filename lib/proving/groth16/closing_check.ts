/**
 * The prover's check of its own proof. It tests what `verify` does, but on the prover's kernel: in
 * a new process, noble would take as long over it as a small proof takes.
 */

import {
  BASE_ORDER,
  decodePoint,
  encodePoint,
  G1,
  isInfinity,
  type Point,
} from "../../math/curve/curve.ts";
import { sumOfFew, type Terms } from "../../math/curve/multi_scalar.ts";
import { pairingProduct, type PairingValue } from "../../math/curve/pairing.ts";
import { numbersToBytes } from "../../math/field/bytes.ts";
import { unreadable } from "./errors.ts";
import type { ProvenStatement, VerificationKey } from "./proof.ts";
import { alphaBetas, validateKey } from "./verify.ts";

const INFINITY: Point = [0n, 0n];

/** G1 is the whole of its curve. */
const isInG1 = ([x, y]: Point): boolean => (y * y - x * x * x - G1.b[0]) % BASE_ORDER === 0n;
const negated = ([x, y]: Point): Point => [x, (BASE_ORDER - y) % BASE_ORDER];

/** Throws if a point of the key is outside its group. Gives `e(alpha, beta)`. */
export function checkKey(key: VerificationKey): PairingValue {
  const alphaBeta = alphaBetas.get(key) ?? pairIfSound(key);
  if (!alphaBeta) {
    // The verifier names the point.
    const verdict = validateKey(key);
    throw unreadable(verdict.valid ? "a point is outside its group" : verdict.reason);
  }
  alphaBetas.set(key, alphaBeta);
  return alphaBeta;
}

function pairIfSound(
  { alpha, beta, gamma, delta, inputs }: VerificationKey,
): PairingValue | undefined {
  if (isInfinity(alpha) || !inputs.every((point) => isInfinity(point) || isInG1(point))) return;
  return pairingProduct([[alpha, beta], [INFINITY, gamma], [INFINITY, delta]]);
}

/** Whether `e(A, B) e(-inputs, gamma) e(-C, delta) = e(alpha, beta)`. Throws as `checkKey` does. */
export function holds(
  { proof: { a, b, c }, publicInputs, verificationKey }: ProvenStatement,
): boolean {
  const alphaBeta = checkKey(verificationKey), { gamma, delta, inputs } = verificationKey;
  if (isInfinity(a) || isInfinity(c)) return false;
  const terms: Terms = [encodePoint(inputs.flat()), numbersToBytes([1n, ...publicInputs])];
  const sum = decodePoint(sumOfFew(G1, terms));
  const product = pairingProduct([[a, b], [negated(sum), gamma], [negated(c), delta]]);
  return product?.join() === alphaBeta.join();
}
