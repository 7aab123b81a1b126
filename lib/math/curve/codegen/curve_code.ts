/**
 * The group law on a curve `y^2 = x^3 + b`. An affine point is x and then y. It is named by a
 * *reference*: its address, plus 1 for its negative, or 0 for the point at infinity.
 */

import type { I32, Statement } from "../../../support/wasm/code.ts";
import { after, rarely, returns, when } from "../../../support/wasm/control.ts";
import { signature } from "../../../support/wasm/module.ts";
import { i32 } from "../../../support/wasm/numbers.ts";
import { NUMBER_BYTES } from "../../field/bytes.ts";
import type { FieldCode } from "../../field/codegen/field_code.ts";
import {
  type Address,
  advance,
  countDown,
  type KernelBuilder,
  offset,
  type Routine,
} from "../../field/codegen/kernel_builder.ts";
import { times } from "../../field/codegen/limbs.ts";
import type { Curve } from "../curve.ts";

export const INFINITY = 0;
const NEGATED = 1;
/** What `decode` gives for coordinates that are too large, or not on the curve. */
export const OFF_CURVE = 1;

export const REFERENCE_BYTES = 4;
/**
 * An addition is the address of a sum, the address of a point, and a reference to a finite point.
 * With 0 in place of that reference, it doubles the first point.
 */
export const ADDITION_BYTES = 3 * REFERENCE_BYTES;

const CACHE_LINE_BYTES = 64;

export interface CurveRoutines {
  readonly pointBytes: number;
  readonly projectiveBytes: number;
  readonly encodedBytes: number;
  /** Gives `out`, `INFINITY` or `OFF_CURVE`. */
  decode(out: I32, bytes: I32): I32;
  /** `(bytes, reference)` writes a point in the form that key files use. */
  readonly encode: Routine;
  /**
   * `(additions, count, scratch)`, with `2 * count + 1` elements of scratch. Where two points
   * cancel out, it adds 1 to the address of their sum.
   */
  readonly addBatch: Routine;
  /** `(out, reference)` converts an affine point to projective coordinates. */
  readonly toProjective: Routine;
  readonly addProjective: Routine;
  /** Gives `out` or `INFINITY`. */
  toAffine(out: I32, p: I32): I32;
  /** `(out, reference)` multiplies a finite point of the group by the endomorphism's `lambda`. */
  readonly endomorphism: Routine;
}

const OPERATIONS = ["neg", "triple", "add", "sub", "subBoth", "mul", "square", "invert"] as const;
type Operation = typeof OPERATIONS[number];

/** Field operations that give the address of their result, so that they nest like a formula. */
type Calculator = Record<Operation, (...operands: Address[]) => Address>;

export function defineCurve(
  kernel: KernelBuilder,
  field: FieldCode,
  { b, beta }: Curve,
): CurveRoutines {
  const curve = new CurveCode(kernel, field, b);
  const reference = signature(["i32", "i32"], "i32");
  return {
    pointBytes: 2 * field.elementBytes,
    projectiveBytes: 3 * field.elementBytes,
    encodedBytes: 2 * field.degree * NUMBER_BYTES,
    decode: kernel.module.define(reference, ({ parameters }) => curve.decode(...parameters)),
    encode: kernel.routine(2, ([bytes, point]) => curve.encode(bytes, point)),
    addBatch: curve.defineAddBatch(),
    toProjective: kernel.routine(2, ([out, point]) => curve.toProjective(out, point)),
    addProjective: kernel.routine(3, ([out, p, q]) => curve.addProjective(out, p, q)),
    toAffine: kernel.module.define(reference, ({ parameters }) => curve.toAffine(...parameters)),
    endomorphism: kernel.routine(2, ([out, point]) => curve.scaleX(out, point, beta)),
  };
}

export const addressOf = (reference: I32): I32 => i32.and(reference, ~NEGATED);
export const isNegated = (reference: I32): I32 => i32.and(reference, NEGATED);

class CurveCode {
  readonly #zero: number;
  readonly #one: number;
  readonly #b: number;
  readonly #threeB: number;
  readonly #encodedBytes: number;

  constructor(readonly kernel: KernelBuilder, readonly field: FieldCode, b: readonly bigint[]) {
    this.#zero = field.constant(0n);
    this.#one = field.constant(1n);
    this.#b = field.constant(...b);
    this.#threeB = field.constant(...b.map((coordinate) => 3n * coordinate));
    this.#encodedBytes = field.degree * NUMBER_BYTES;
  }

  decode(out: I32, bytes: I32): Statement {
    const { decode, isCanonical, isZero } = this.field;
    const [x, y] = this.#coordinates(out), bytesOfY = offset(bytes, this.#encodedBytes);
    return [
      when(
        i32.eqz(i32.and(isCanonical(bytes), isCanonical(bytesOfY))),
        returns(i32.const(OFF_CURVE)),
      ),
      decode(x, bytes),
      decode(y, bytesOfY),
      when(i32.and(isZero(x), isZero(y)), returns(i32.const(INFINITY))),
      this.#calculate(({ mul, square, subBoth }) =>
        when(isZero(subBoth(square(y), mul(square(x), x), this.#b)), returns(out))
      ),
      returns(i32.const(OFF_CURVE)),
    ];
  }

  encode(bytes: I32, point: I32): Statement {
    const { encode } = this.field;
    const write = (x: Address, y: Address): Statement => [
      encode(bytes, x),
      encode(offset(bytes, this.#encodedBytes), y),
    ];
    return when(point, this.#withCoordinates(point, write), write(this.#zero, this.#zero));
  }

  toProjective(out: I32, point: I32): Statement {
    return when(
      point,
      this.#withCoordinates(point, (x, y) => this.#store(out, x, y, this.#one)),
      this.#store(out, this.#zero, this.#one, this.#zero),
    );
  }

  scaleX(out: I32, point: I32, factor: bigint): Statement {
    const constant = this.field.constant(factor);
    return [
      this.#withCoordinates(point, (x, y) => this.#store(out, x, y)),
      this.field.mul(out, out, constant),
    ];
  }

  toAffine(out: I32, p: I32): Statement {
    const [x, y, z] = this.#coordinates(p);
    return [
      when(this.field.isZero(z), returns(i32.const(INFINITY))),
      this.#calculate(({ invert, mul }) => {
        const scale = invert(z);
        return this.#store(out, mul(x, scale), mul(y, scale));
      }),
      returns(out),
    ];
  }

  /**
   * The formula of Renes, Costello and Batina, "Complete addition formulas for prime order elliptic
   * curves" (2016). It needs no special case for doubling or for infinity.
   */
  addProjective(out: I32, p: I32, q: I32): Statement {
    const [x1, y1, z1] = this.#coordinates(p), [x2, y2, z2] = this.#coordinates(q);
    return this.#calculate(({ add, sub, subBoth, mul, triple }) => {
      const xx = mul(x1, x2), yy = mul(y1, y2), zz = mul(z1, z2);
      const xy = subBoth(mul(add(x1, y1), add(x2, y2)), xx, yy);
      const yz = subBoth(mul(add(y1, z1), add(y2, z2)), yy, zz);
      const xz = subBoth(mul(add(x1, z1), add(x2, z2)), xx, zz);
      const bzz = mul(this.#threeB, zz), bxz = mul(this.#threeB, xz);
      const plus = add(yy, bzz), minus = sub(yy, bzz), threeXx = triple(xx);
      return this.#store(
        out,
        sub(mul(xy, minus), mul(yz, bxz)),
        add(mul(plus, minus), mul(threeXx, bxz)),
        add(mul(yz, plus), mul(threeXx, xy)),
      );
    });
  }

  /**
   * Affine additions that share one inversion (Montgomery's trick). A forward pass stores each
   * slope's denominator and the product of those before it. A backward pass recovers each
   * denominator's inverse from the inverse of the whole product. In an extension field, the products
   * are those of the denominators' norms.
   */
  defineAddBatch(): Routine {
    const { elementBytes, norms } = this.field, base = norms?.base ?? this.field;
    const [inverse, reciprocal] = times(2, () => this.kernel.reserve(base.elementBytes));
    const one = base.constant(1n);
    const findDenominator = this.#defineFindDenominator(), finishSum = this.#defineFinishSum();
    const prefetch = this.#definePrefetch();
    return this.kernel.routine(3, ([addition, count, scratch], local) => {
      const left = local("i32");
      const [productBefore, denominator, productAfter] = this.#coordinates(scratch);
      const factor = norms ? offset(productBefore, base.elementBytes) : denominator;
      const finish = norms
        ? [
          norms.inverseFrom(denominator, denominator, reciprocal),
          finishSum(addition, denominator),
        ]
        : finishSum(addition, reciprocal);
      const step = (direction: number): Statement => [
        advance(addition, direction * ADDITION_BYTES),
        advance(scratch, direction * 2 * elementBytes),
      ];
      return [
        prefetch(addition, count),
        base.copy(productBefore, one),
        left.set(count),
        countDown(left, [
          findDenominator(denominator, addition),
          norms?.norm(factor, denominator) ?? [],
          base.mul(productAfter, productBefore, factor),
          step(1),
        ]),
        base.invert(inverse, productBefore),
        countDown(count, [
          step(-1),
          base.mul(reciprocal, inverse, productBefore),
          base.mul(inverse, inverse, factor),
          when(i32.eqz(isNegated(i32.load(addition))), finish),
        ]),
      ];
    });
  }

  /** Reads from every point of a batch in one short loop, where the cache misses can overlap. */
  #definePrefetch(): Routine {
    const sink = this.kernel.reserve(4), lastWord = 2 * this.field.elementBytes - 4;
    const offsets = times(Math.ceil(lastWord / CACHE_LINE_BYTES), (at) => at * CACHE_LINE_BYTES);
    return this.kernel.routine(2, ([addition, count], local) => {
      const seen = local("i32");
      const touch = (point: I32): Statement =>
        [...offsets, lastWord].map((at) => seen.set(i32.xor(seen, i32.load(point, at))));
      return [
        countDown(count, [
          times(3, (at) => touch(addressOf(i32.load(addition, 4 * at)))),
          advance(addition, ADDITION_BYTES),
        ]),
        i32.store(sink, seen),
      ];
    });
  }

  /**
   * Computes the denominator of a slope. It flags two points that cancel by adding 1 to the sum's
   * address, and flags a doubling by clearing the reference to the second point.
   */
  #defineFindDenominator(): Routine {
    const { add, sub, looseSub, copy, isZero } = this.field;
    const difference = this.kernel.reserve(this.field.elementBytes);
    return this.kernel.routine(2, ([out, addition]) => {
      const [x1, y1] = this.#coordinates(i32.load(addition, 4)), second = i32.load(addition, 8);
      const isDoubling = after(
        this.#withCoordinates(second, (_, y2) => sub(difference, y2, y1)),
        isZero(difference),
      );
      return [
        when(i32.eqz(second), [add(out, y1, y1), returns()]),
        looseSub(out, addressOf(second), x1),
        rarely(
          isZero(out),
          when(
            isDoubling,
            [add(out, y1, y1), i32.store(addition, 0, 8)],
            [copy(out, this.#one), i32.store(addition, i32.add(i32.load(addition), 1))],
          ),
        ),
      ];
    });
  }

  #defineFinishSum(): Routine {
    const { field } = this, slope = this.kernel.reserve(field.elementBytes);
    return this.kernel.routine(2, ([addition, reciprocal], local) => {
      const out = local("i32"), first = local("i32"), second = local("i32");
      const [x1, y1] = this.#coordinates(first), [x2, y2] = this.#coordinates(addressOf(second));
      const [x3, y3] = this.#coordinates(out);
      return [
        [out, first, second].map((word, at) => word.set(i32.load(addition, 4 * at))),
        rarely(
          i32.eqz(second),
          [
            second.set(first),
            field.square(slope, x1),
            field.triple(slope, slope),
            field.mul(slope, slope, reciprocal),
          ],
          field.mulDifference(slope, isNegated(second), y2, y1, reciprocal),
        ),
        field.squareAndSubBoth(x3, slope, x1, x2),
        field.mulDifferenceAndSub(y3, x1, x3, slope, y1),
      ];
    });
  }

  #coordinates(point: Address): Address[] {
    return times(3, (at) => offset(point, at * this.field.elementBytes));
  }

  #withCoordinates(reference: I32, use: (x: Address, y: Address) => Statement): Statement {
    const [x, y] = this.#coordinates(addressOf(reference));
    return when(isNegated(reference), this.#calculate(({ neg }) => use(x, neg(y))), use(x, y));
  }

  #store(point: Address, ...values: Address[]): Statement {
    const coordinates = this.#coordinates(point);
    return values.map((value, at) => this.field.copy(coordinates[at], value));
  }

  #calculate(write: (calculator: Calculator) => Statement): Statement {
    const steps: Statement[] = [];
    const nesting = (name: Operation) => (...operands: Address[]): Address => {
      const result = this.kernel.reserve(this.field.elementBytes);
      steps.push(this.field[name](result, ...operands));
      return result;
    };
    const calculator = Object.fromEntries(OPERATIONS.map((name) => [name, nesting(name)]));
    const last = write(calculator as Calculator);
    return [steps, last];
  }
}
