import assert from "node:assert/strict";
import { bn254 } from "@noble/curves/bn254.js";
import { BASE_ORDER, decodePoint, encodePoint, G1, G2 } from "../../../lib/math/curve/curve.ts";
import { multipleOf, sumOfFew } from "../../../lib/math/curve/multi_scalar.ts";
import { pairingProduct } from "../../../lib/math/curve/pairing.ts";
import { BN254 } from "../../../lib/math/field/bn254.ts";
import { mul, neg, ORDER } from "../../../lib/math/field/scalar.ts";
import { seededScalars } from "../../harness/scalars.ts";
import { GROUPS } from "./curve_helpers.ts";

const { Fp2, Fp12 } = bn254.fields, { seed } = BN254.pairing;
const COFACTOR = 2n * BASE_ORDER - ORDER, SMALLEST_FACTOR = 10069n;

const pairOf = (...scalars) =>
  GROUPS.map(({ Point, coordinates }, at) => coordinates(Point.BASE.multiplyUnsafe(scalars[at])));
const byPowerOfW = ({ c0: even, c1: odd }) =>
  [even.c0, odd.c0, even.c1, odd.c1, even.c2, odd.c2].map(({ c0, c1 }) => [c0, c1]);

Deno.test("the seed gives both orders, and the non-residue is noble's", () => {
  const order = (square) =>
    36n * seed ** 4n + 36n * seed ** 3n + square * seed ** 2n + 6n * seed + 1n;
  assert.deepEqual([order(18n), order(24n)], [ORDER, BASE_ORDER]);
  assert.deepEqual(BN254.pairing.nonResidue, [Fp2.NONRESIDUE.c0, Fp2.NONRESIDUE.c1]);
});

Deno.test("a pairing has noble's value", () => {
  for (const [a, b] of [[1n, 1n], [ORDER - 1n, 2n], seededScalars(2), seededScalars(2, 5n)]) {
    const expected = bn254.pairing(
      bn254.G1.Point.BASE.multiply(a),
      bn254.G2.Point.BASE.multiply(b),
    );
    assert.deepEqual(pairingProduct([pairOf(a, b)]), byPowerOfW(expected));
  }
});

Deno.test("pairings multiply, and infinity in G1 counts as 1", () => {
  const [a, b] = seededScalars(2), one = byPowerOfW(Fp12.ONE);
  assert.deepEqual(pairingProduct([pairOf(a, b), pairOf(neg(mul(a, b)), 1n)]), one);
  assert.deepEqual(pairingProduct([pairOf(a, 2n), pairOf(0n, b)]), pairingProduct([pairOf(2n, a)]));
  assert.deepEqual(pairingProduct([]), one);
});

Deno.test("a point outside its group gives no value, even beside infinity", () => {
  const times = (point, scalar) => sumOfFew(G2, multipleOf(point, scalar));
  const y = Fp2.sqrt(Fp2.add(Fp2.ONE, { c0: G2.b[0], c1: G2.b[1] }));
  const onTwist = encodePoint([1n, 0n, y.c0, y.c1]), torsion = times(onTwist, ORDER);
  const small = times(torsion, COFACTOR / SMALLEST_FACTOR);
  assert.deepEqual([small, times(small, SMALLEST_FACTOR)].map((bytes) => bytes.some(Boolean)), [
    true,
    false,
  ]);
  const shifted = sumOfFew(G2, multipleOf(small, 1n), multipleOf(encodePoint(G2.generator), 7n));
  const outside = [onTwist, torsion, small, shifted].map(decodePoint);
  for (const point of [...outside, [0n, 0n, 0n, 0n], G2.generator.with(1, 5n)]) {
    for (const partner of [G1.generator, [0n, 0n]]) {
      assert.equal(pairingProduct([pairOf(1n, 1n), [partner, point]]), undefined);
    }
  }
  assert.equal(pairingProduct([[[1n, 3n], G2.generator]]), undefined);
});

Deno.test("the map that tests the subgroup has a degree that is prime to the cofactor", () => {
  // With `psi^2 = trace psi - q`, the map is `a + b psi`.
  const q = BASE_ORDER, trace = q + 1n - ORDER;
  const a = 6n * seed + 2n + q - trace * q, b = 1n - trace + trace * trace - q;
  const degree = a * a + a * b * trace + b * b * q, gcd = (x, y) => y ? gcd(y, x % y) : x;
  assert.deepEqual([degree % ORDER, gcd(degree, COFACTOR)], [0n, 1n]);
});
