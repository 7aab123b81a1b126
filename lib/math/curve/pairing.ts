/**
 * The optimal ate pairing on the prover's kernel, after Vercauteren, "Optimal Pairings" (2010). Its
 * values are those of noble's, in a fraction of the time that noble takes in a new process.
 */

import { BN254 } from "../field/bn254.ts";
import { type Curve, G1, G2, isInfinity, type Point } from "./curve.ts";
import { Fq12, Fq2, lowerBits } from "./tower.ts";
import { withWorkspace } from "./workspace.ts";

const { seed } = BN254.pairing;

export type Pair = readonly [g1: Point, g2: Point];

/** The coefficient of each power of w, as its real and its imaginary part. */
export type PairingValue = readonly (readonly bigint[])[];

/** A finite point of either curve, with coordinates in `Fq2`. */
type Affine = readonly [x: number, y: number];

class OutsideGroup extends Error {}

/**
 * The product of the pairings, or `undefined` if a point is outside its group. Coordinates must be
 * below q. A point of G1 may be at infinity, and then its partner is only checked.
 */
export function pairingProduct(pairs: readonly Pair[]): PairingValue | undefined {
  return withWorkspace((workspace) => {
    const fq2 = new Fq2(workspace), fq12 = new Fq12(fq2);
    try {
      const value = finalExponentiation(fq12, millerLoop(fq12, pairs));
      return fq12.coefficientsOf(value).map((coefficient) => fq2.numbersOf(coefficient));
    } catch (error) {
      if (!(error instanceof OutsideGroup)) throw error;
    }
  });
}

function millerLoop(fq12: Fq12, pairs: readonly Pair[]): number {
  const walks = pairs.map((pair) => new Lines(fq12, pair));
  let value = fq12.one;
  const multiplyBy = (line: (walk: Lines) => number): void => {
    for (const walk of walks) value = fq12.mul(value, line(walk));
  };
  for (const isSet of lowerBits(6n * seed + 2n)) {
    value = fq12.mul(value, value);
    multiplyBy((walk) => walk.double());
    if (isSet) multiplyBy((walk) => walk.add(0));
  }
  multiplyBy((walk) => walk.add(1));
  multiplyBy((walk) => walk.add(2));
  for (const walk of walks) walk.checkEnd();
  return value;
}

/** Makes a multiple T of the point Q of G2. Each step gives the value of its line at the point P. */
class Lines {
  readonly #fq12: Fq12;
  readonly #p?: Affine;
  /** Q, `psi(Q)`, `-psi^2(Q)` and `-psi^3(Q)`, where psi is the Frobenius map of the twist. */
  readonly #addends: Affine[];
  #t: Affine;

  constructor(fq12: Fq12, [g1, g2]: Pair) {
    const { base: fq2, frobeniusFactors } = this.#fq12 = fq12;
    const psi = ([x, y]: Affine): Affine => [
      fq2.mul(fq2.conjugate(x), frobeniusFactors[2]),
      fq2.mul(fq2.conjugate(y), frobeniusFactors[3]),
    ];
    const q = this.#t = onCurve(fq2, G2, g2), [x, y] = psi(psi(q));
    this.#addends = [q, psi(q), [x, fq2.neg(y)], psi([x, fq2.neg(y)])];
    this.#p = isInfinity(g1) ? undefined : onCurve(fq2, G1, g1);
  }

  /** No point of the twist has `y = 0`, since its order is odd. */
  double(): number {
    const fq2 = this.#fq12.base, [x, y] = this.#t, xx = fq2.mul(x, x);
    return this.#follow(fq2.add(fq2.add(xx, xx), xx), fq2.add(y, y), x);
  }

  /** In G2, T never meets an addend or its negative. */
  add(addend: number): number {
    const fq2 = this.#fq12.base, [x1, y1] = this.#t, [x2, y2] = this.#addends[addend];
    if (fq2.equals(x1, x2)) throw new OutsideGroup();
    return this.#follow(fq2.sub(y2, y1), fq2.sub(x2, x1), x2);
  }

  /**
   * The map `6 seed + 2 + psi - psi^2 + psi^3` takes G2 to infinity. It takes no other point of the
   * twist there, because its degree is prime to the cofactor. So the loop also tests the subgroup.
   */
  checkEnd(): void {
    const isEqual = (value: number, at: number): boolean =>
      this.#fq12.base.equals(value, this.#t[at]);
    if (!this.#addends[3].every(isEqual)) throw new OutsideGroup();
  }

  /** Adds to T the point at `x2` on the line through T whose slope is `rise / run`. */
  #follow(rise: number, run: number, x2: number): number {
    const fq12 = this.#fq12, fq2 = fq12.base, [x1, y1] = this.#t;
    const slope = fq2.mul(rise, fq2.invert(run)), depth = fq2.sub(fq2.mul(slope, x1), y1);
    const x3 = fq2.sub(fq2.sub(fq2.mul(slope, slope), x1), x2);
    this.#t = [x3, fq2.sub(depth, fq2.mul(slope, x3))];
    if (!this.#p) return fq12.one;
    // The twist's point `(x, y)` stands for `(x w^2, y w^3)` on the curve of G1.
    const [x, y] = this.#p;
    return fq12.of([y, fq2.neg(fq2.mul(slope, x)), fq2.zero, depth]);
  }
}

function onCurve(fq2: Fq2, { degree, b }: Curve, point: Point): Affine {
  const [x, y, constant] = [point.slice(0, degree), point.slice(degree), b]
    .map(([real, imaginary]) => fq2.of(real, imaginary));
  if (fq2.equals(fq2.mul(y, y), fq2.add(fq2.mul(fq2.mul(x, x), x), constant))) return [x, y];
  throw new OutsideGroup();
}

/**
 * Raises to `(q^6 - 1)(q^2 + 1)`, after which a conjugate is an inverse, and then to the multiple of
 * `(q^4 - q^2 + 1) / r` from Fuentes-Castañeda, Knapp and Rodríguez-Henríquez, "Faster Hashing to
 * G2" (2011). Below, `f6xx` is f to the power `6 x^2`, and x is the seed.
 */
function finalExponentiation(fq12: Fq12, value: number): number {
  const product = (...factors: number[]): number => factors.reduce((a, b) => fq12.mul(a, b));
  const unitary = product(fq12.conjugate(value), fq12.invert(value));
  const f = product(fq12.frobenius(unitary, 2), unitary);
  const f2x = fq12.pow(f, 2n * seed), f6x = fq12.pow(f2x, 3n);
  const f6xx = fq12.pow(f6x, seed), f12xxx = fq12.pow(f6xx, 2n * seed);
  const a = product(f12xxx, f6xx, f6x), b = product(a, fq12.conjugate(f2x));
  const byPowerOfQ = [product(a, f6xx, f), b, a, product(b, fq12.conjugate(f))];
  return product(...byPowerOfQ.map((factor, count) => fq12.frobenius(factor, count)));
}
