/** Verification, on noble's curve and pairing. None of our own kernels takes part. */

import { BASE_ORDER, isInfinity, type Point } from "../../math/curve/curve.ts";
import type { Pair, PairingValue } from "../../math/curve/pairing.ts";
import { ORDER } from "../../math/field/scalar.ts";
import { bn254, pippenger, type WeierstrassPoint } from "./noble.ts";
import type { Proof, ProvenStatement, VerificationKey } from "./proof.ts";

export type Verdict = { readonly valid: true } | { readonly valid: false; readonly reason: string };

class Refusal extends Error {}

type G1Point = typeof bn254.G1.Point.BASE;
type G2Point = typeof bn254.G2.Point.BASE;

interface CheckedKey {
  readonly alpha: G1Point;
  readonly beta: G2Point;
  readonly gamma: G2Point;
  readonly delta: G2Point;
  readonly inputs: G1Point[];
}

/** Keys are never changed, so each is checked once, however many proofs it verifies. */
const checkedKeys = new WeakMap<VerificationKey, CheckedKey>();

/** `e(alpha, beta)` for keys that are known to be sound. The prover adds those that it checks. */
export const alphaBetas: WeakMap<VerificationKey, PairingValue> = new WeakMap();

/** Checks that `e(A, B) = e(alpha, beta) e(inputs, gamma) e(C, delta)`. */
export function verify({ proof, publicInputs, verificationKey }: ProvenStatement): Verdict {
  return verdictOf(() => {
    checkInputs(publicInputs, verificationKey.inputs.length - 1);
    const { alpha, beta, gamma, delta, inputs } = checkKey(verificationKey);
    const pairs = [
      { g1: inG1(proof.a, "pi_a").negate(), g2: inG2(proof.b, "pi_b") },
      { g1: alpha, g2: beta },
      { g1: weightedSum(inputs, [1n, ...publicInputs]), g2: gamma },
      { g1: inG1(proof.c, "pi_c"), g2: delta },
    ];
    const { Fp12 } = bn254.fields;
    if (!Fp12.eql(bn254.pairingBatch(pairs.filter(({ g1 }) => !g1.is0())), Fp12.ONE)) {
      throw new Refusal("the proof does not hold for these public inputs and this key");
    }
  });
}

/** Public inputs are often bits, which need no multiplication. */
function weightedSum(points: G1Point[], scalars: bigint[]): G1Point {
  const isWide = (_: unknown, at: number): boolean => scalars[at] > 1n;
  const wide = pippenger(bn254.G1.Point, points.filter(isWide), scalars.filter(isWide));
  return points.filter((_, at) => scalars[at] === 1n).reduce((sum, point) => sum.add(point), wide);
}

/** Whether the key's points are all in their groups. */
export function validateKey(key: VerificationKey): Verdict {
  return verdictOf(() => checkKey(key));
}

/** Whether a proof and its inputs are in range, which needs no key. The reasons are `verify`'s. */
export function validateProof(proof: Proof, publicInputs: readonly bigint[]): Verdict {
  return verdictOf(() => {
    checkInputs(publicInputs, publicInputs.length);
    inG1(proof.a, "pi_a");
    inG2(proof.b, "pi_b");
    inG1(proof.c, "pi_c");
  });
}

/** Whether two products of pairings are equal. A point outside its group makes them unequal. */
export function arePairingsEqual(left: readonly Pair[], right: readonly Pair[]): boolean {
  const { Fp12 } = bn254.fields;
  const checked = (pairs: readonly Pair[]): { g1: G1Point; g2: G2Point }[] =>
    pairs.filter(([g1]) => !isInfinity(g1))
      .map(([g1, g2]) => ({ g1: inG1(g1, "a point"), g2: inG2(g2, "a point") }));
  return verdictOf(() => {
    const inverses = checked(right).map(({ g1, g2 }) => ({ g1: g1.negate(), g2 }));
    const product = bn254.pairingBatch([...checked(left), ...inverses]);
    if (!Fp12.eql(product, Fp12.ONE)) throw new Refusal("the pairings differ");
  }).valid;
}

/** `e(alpha, beta)`, as coefficients in the tower of fields: those of even powers of w, then of odd. */
export function alphaBetaPairing(key: VerificationKey): PairingValue[] {
  const value = alphaBetas.get(key) ?? pairAlphaBeta(checkKey(key));
  alphaBetas.set(key, value);
  return [0, 1].map((parity) => value.filter((_, power) => power % 2 === parity));
}

function pairAlphaBeta({ alpha, beta }: CheckedKey): PairingValue {
  const { c0: even, c1: odd } = bn254.pairing(alpha, beta);
  return [even.c0, odd.c0, even.c1, odd.c1, even.c2, odd.c2].map(({ c0, c1 }) => [c0, c1]);
}

function verdictOf(check: () => void): Verdict {
  try {
    check();
    return { valid: true };
  } catch (error) {
    if (error instanceof Refusal) return { valid: false, reason: error.message };
    throw error;
  }
}

function checkInputs(inputs: readonly bigint[], expected: number): void {
  if (inputs.length !== expected) {
    throw new Refusal(
      `the number of public inputs is ${inputs.length}, and the key takes ${expected}`,
    );
  }
  const at = inputs.findIndex((value) => value < 0n || value >= ORDER);
  if (at >= 0) throw new Refusal(`public input ${at} is not below the order of the scalar field`);
}

function checkKey(key: VerificationKey): CheckedKey {
  const checked = checkedKeys.get(key) ?? {
    alpha: inG1(key.alpha, "vk_alpha_1"),
    beta: inG2(key.beta, "vk_beta_2"),
    gamma: inG2(key.gamma, "vk_gamma_2"),
    delta: inG2(key.delta, "vk_delta_2"),
    inputs: key.inputs.map((point, at) =>
      isInfinity(point) ? bn254.G1.Point.ZERO : inG1(point, `IC[${at}]`)
    ),
  };
  checkedKeys.set(key, checked);
  return checked;
}

function inG1(point: Point, name: string): G1Point {
  const [x, y] = checkCoordinates(point, name);
  return checkMember(bn254.G1.Point.fromAffine({ x, y }), name);
}

function inG2(point: Point, name: string): G2Point {
  const [x0, x1, y0, y1] = checkCoordinates(point, name);
  const affine = { x: { c0: x0, c1: x1 }, y: { c0: y0, c1: y1 } };
  return checkMember(bn254.G2.Point.fromAffine(affine), name);
}

function checkCoordinates(point: Point, name: string): Point {
  if (point.some((value) => value < 0n || value >= BASE_ORDER)) {
    throw new Refusal(`${name} has a coordinate that is not below the order of the base field`);
  }
  if (isInfinity(point)) throw new Refusal(`${name} is the point at infinity`);
  // noble throws on building a point with y = 0. Neither curve has one, as both have odd order.
  if (isInfinity(point.slice(point.length / 2))) throw new Refusal(`${name} is not on the curve`);
  return point;
}

function checkMember<T>(point: WeierstrassPoint<T>, name: string): WeierstrassPoint<T> {
  try {
    point.assertValidity();
    return point;
  } catch {
    throw new Refusal(`${name} is not on the curve, or is outside its subgroup of prime order`);
  }
}
