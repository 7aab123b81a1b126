/**
 * The extensions of the base field that a pairing works in. An element is its address in a
 * workspace. Every operation allocates its result, so that formulas can nest.
 */

import { BN254 } from "../field/bn254.ts";
import { NUMBER_BYTES } from "../field/bytes.ts";
import { times } from "../field/codegen/limbs.ts";
import { ELEMENT_BYTES } from "../field/codegen/wide_limbs.ts";
import type { TowerExports } from "./codegen/tower_code.ts";
import { BASE_ORDER, decodePoint, encodePoint } from "./curve.ts";
import type { Workspace } from "./workspace.ts";

const FQ2_BYTES = 2 * ELEMENT_BYTES;

/** The degree of the large field over the quadratic one. */
const DEGREE = 6;

/** The bits of a positive number after its leading 1, from the highest. */
export function lowerBits(value: bigint): boolean[] {
  return Array.from(value.toString(2).slice(1), (bit) => bit === "1");
}

/** `base` to a positive power, by square and multiply. */
function power(field: Fq2 | Fq12, base: number, exponent: bigint): number {
  return lowerBits(exponent).reduce((result, isSet) => {
    const squared = field.mul(result, result);
    return isSet ? field.mul(squared, base) : squared;
  }, base);
}

/** The numbers `a + b i`. */
export class Fq2 {
  readonly zero: number;
  readonly #kernel: TowerExports;

  constructor(readonly workspace: Workspace) {
    this.#kernel = workspace.tower;
    this.zero = workspace.allocate(FQ2_BYTES);
  }

  of(real: bigint, imaginary = 0n): number {
    return this.#apply(
      this.#kernel.Fq2decode,
      this.workspace.store(encodePoint([real, imaginary])),
    );
  }

  /** The real and the imaginary part. */
  numbersOf(a: number): readonly bigint[] {
    const bytes = this.#apply(this.#kernel.Fq2encode, a);
    return decodePoint(this.workspace.bytes.subarray(bytes, bytes + 2 * NUMBER_BYTES));
  }

  add(a: number, b: number): number {
    return this.#apply(this.#kernel.Fq2add, a, b);
  }

  sub(a: number, b: number): number {
    return this.#apply(this.#kernel.Fq2sub, a, b);
  }

  neg(a: number): number {
    return this.sub(this.zero, a);
  }

  mul(a: number, b: number): number {
    return this.#apply(this.#kernel.Fq2mul, a, b);
  }

  invert(a: number): number {
    return this.#apply(this.#kernel.Fq2invert, a);
  }

  /** This is also the power q. */
  conjugate(a: number): number {
    return this.#apply(this.#kernel.Fq2conjugate, a);
  }

  equals(a: number, b: number): boolean {
    return this.#kernel.Fq2isZero(this.sub(a, b)) === 1;
  }

  #apply(routine: (out: number, a: number, b: number) => void, a: number, b = 0): number {
    const out = this.workspace.allocate(FQ2_BYTES);
    routine(out, a, b);
    return out;
  }
}

/** Polynomials in w over `Fq2`, where `w^6` is the twist's non-residue. */
export class Fq12 {
  readonly one: number;
  /** Raising to the power q multiplies `w^k` by factor `k`. */
  readonly frobeniusFactors: readonly number[];
  readonly #nonResidue: number;

  constructor(readonly base: Fq2) {
    this.one = this.of([base.of(1n)]);
    this.#nonResidue = base.of(...BN254.pairing.nonResidue);
    const first = power(base, this.#nonResidue, (BASE_ORDER - 1n) / BigInt(DEGREE));
    this.frobeniusFactors = times(DEGREE, (k) => k ? power(base, first, BigInt(k)) : this.one);
  }

  /** Takes the lowest coefficients. The rest are 0. */
  of(coefficients: readonly number[]): number {
    const { workspace, zero } = this.base, out = workspace.allocate(DEGREE * FQ2_BYTES);
    coefficients.forEach((value, k) => workspace.tower.Fq2add(out + k * FQ2_BYTES, value, zero));
    return out;
  }

  coefficientsOf(a: number): number[] {
    return times(DEGREE, (k) => a + k * FQ2_BYTES);
  }

  /** Coefficients of `b` that are 0 cost nothing. */
  mul(a: number, b: number): number {
    const { workspace } = this.base, { Fq2addProducts } = workspace.tower;
    const out = workspace.allocate((2 * DEGREE - 1) * FQ2_BYTES);
    for (let at = 0; at < DEGREE * FQ2_BYTES; at += FQ2_BYTES) {
      Fq2addProducts(out + at, a, b + at, DEGREE);
    }
    Fq2addProducts(out, out + DEGREE * FQ2_BYTES, this.#nonResidue, DEGREE - 1);
    return out;
  }

  pow(a: number, exponent: bigint): number {
    return power(this, a, exponent);
  }

  /** `a` to the power `q^count`. */
  frobenius(a: number, count: number): number {
    const { base, frobeniusFactors } = this;
    if (count === 0) return a;
    const coefficients = this.coefficientsOf(this.frobenius(a, count - 1));
    return this.of(coefficients.map((c, k) => base.mul(base.conjugate(c), frobeniusFactors[k])));
  }

  /** `a` to the power `q^6`, which takes w to its negative. */
  conjugate(a: number): number {
    return this.of(this.coefficientsOf(a).map((c, k) => k % 2 ? this.base.neg(c) : c));
  }

  /** The product of `a` and its five conjugates over `Fq2` is in that field, and inverted there. */
  invert(a: number): number {
    const others = times(DEGREE - 1, (at) => this.frobenius(a, 2 * (at + 1)))
      .reduce((product, next) => this.mul(product, next));
    const [norm] = this.coefficientsOf(this.mul(a, others));
    return this.mul(others, this.of([this.base.invert(norm)]));
  }
}
