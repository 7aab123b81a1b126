/**
 * Straight-line code for long integers. A number is a list of i64 expressions, lowest first.
 *
 * WebAssembly has no wide product and no carry flag, so products are taken on 29-bit limbs, of
 * which BN254 needs nine. Then 32 limb products add up in an i64 before any carry is due.
 */

import type {
  Code,
  DeclareLocal,
  I32,
  I64,
  Statement,
  ValueType,
} from "../../../support/wasm/code.ts";
import { select } from "../../../support/wasm/control.ts";
import { i32, type I32Like, i64 } from "../../../support/wasm/numbers.ts";
import {
  assertCurveProperty,
  bitLength,
  MODULUS_BITS,
  NUMBER_BITS,
  NUMBER_WORDS,
} from "../bn254.ts";

export const LIMB_BITS = 29;
/** The limbs hold this many bits more than a modulus has, so that sums can wait to be reduced. */
export const SPARE_BITS = 7;
export const LIMB_COUNT: number = Math.ceil((MODULUS_BITS + SPARE_BITS) / LIMB_BITS);
/** How many limb products add up in a signed i64. An unsigned one holds twice as many. */
export const PRODUCTS_PER_COLUMN: number = 2 ** (63 - 2 * LIMB_BITS);
export const LIMB_MASK = 2 ** LIMB_BITS - 1;

/** Evaluates an expression once, and gives the variable that holds its value. */
export type Bind = <T extends ValueType>(value: Code<T>) => Code<T>;

/** All bindings run before the statement that `write` returns, so it may overwrite the inputs. */
export function straightLine(
  local: DeclareLocal,
  write: (bind: Bind) => Statement,
): Statement {
  const bindings: Statement[] = [], variables = new Set<Code<ValueType>>();
  const last = write((value) => {
    if (variables.has(value)) return value;
    const variable = local(value.type);
    bindings.push(variable.set(value));
    variables.add(variable);
    return variable;
  });
  return [bindings, last];
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function sum(terms: readonly I64[]): I64 {
  return terms.length === 0 ? i64.const(0) : terms.reduce((total, term) => i64.add(total, term));
}

/** `-1 / modulus` modulo `2^bits`, by Newton's iteration, which doubles the correct bits each time. */
export function negatedInverse(modulus: bigint, bits: number): bigint {
  let inverse = 1n;
  for (let correct = 1; correct < bits; correct *= 2) {
    inverse = BigInt.asUintN(bits, inverse * (2n - modulus * inverse));
  }
  return BigInt.asUintN(bits, -inverse);
}

export function splitIntoLimbs(value: bigint): number[] {
  return times(
    LIMB_COUNT,
    (at) => Number(BigInt.asUintN(LIMB_BITS, value >> BigInt(at * LIMB_BITS))),
  );
}

export function constantLimbs(value: bigint): I64[] {
  return splitIntoLimbs(value).map(i64.const);
}

export function loadLimbs(bind: Bind, address: I32Like, offset = 0): I64[] {
  return times(LIMB_COUNT, (at) => bind(i64.load32U(address, offset + 4 * at)));
}

export function storeLimbs(address: I32Like, limbs: readonly I64[], offset = 0): Statement {
  return limbs.map((limb, at) => i64.store32(address, limb, offset + 4 * at));
}

/** The limb products of weight `column`. */
export function columnTerms(a: readonly I64[], b: readonly I64[], column: number): I64[] {
  const first = Math.max(0, column - b.length + 1), end = Math.min(a.length, column + 1);
  return times(Math.max(0, end - first), (at) => i64.mul(a[first + at], b[column - first - at]));
}

/** The columns of a product, before any carry. */
export function productColumns(a: readonly I64[], b: readonly I64[]): I64[] {
  return times(a.length + b.length - 1, (column) => sum(columnTerms(a, b, column)));
}

/** The columns of a square, which takes each mixed product once. */
export function squareColumns(bind: Bind, a: readonly I64[]): I64[] {
  const doubled = a.map((limb) => bind(i64.add(limb, limb)));
  return times(2 * a.length - 1, (column) => {
    const mixed = columnTerms(a.slice(0, Math.ceil(column / 2)), doubled, column);
    return sum(column % 2 ? mixed : [...mixed, i64.mul(a[column / 2], a[column / 2])]);
  });
}

/** Tells how columns are read: `shrS` lets them be negative, and `shrU` lets them reach 2^64. */
export type Shift = typeof i64.shrS;

/** Turns columns into limbs, and one more limb for what is carried out. */
export function propagateCarries(
  bind: Bind,
  columns: readonly I64[],
  shift: Shift = i64.shrS,
): I64[] {
  let carry = i64.const(0);
  const limbs = columns.map((column) => {
    const total = bind(i64.add(column, carry));
    carry = shift(total, LIMB_BITS);
    return bind(i64.and(total, LIMB_MASK));
  });
  return [...limbs, bind(carry)];
}

/** At least `needed` bits, from bit `start` on, of a number whose digits are `width` bits wide. */
export function bitsFrom(
  digits: readonly I64[],
  width: number,
  start: number,
  needed: number,
): I64 {
  return digits
    .map((digit, at) => ({ digit, shift: at * width - start }))
    .filter(({ shift }) => shift > -width && shift < needed)
    .map(({ digit, shift }) => shift < 0 ? i64.shrU(digit, -shift) : i64.shl(digit, shift))
    .reduce((bits, more) => i64.or(bits, more));
}

/** The `LIMB_COUNT` limbs from bit `start` on, of a number whose digits are `width` bits wide. */
export function toLimbs(bind: Bind, digits: readonly I64[], width: number, start = 0): I64[] {
  return times(
    LIMB_COUNT,
    (at) => bind(i64.and(bitsFrom(digits, width, start + at * LIMB_BITS, LIMB_BITS), LIMB_MASK)),
  );
}

// Outside the kernels, a number is a list of 64-bit words.

export function toWords(bind: Bind, limbs: readonly I64[]): I64[] {
  return times(NUMBER_WORDS, (at) => bind(bitsFrom(limbs, LIMB_BITS, 64 * at, 64)));
}

export function constantWords(value: bigint): I64[] {
  return times(NUMBER_WORDS, (at) => i64.const(value >> BigInt(64 * at)));
}

export function loadWords(bind: Bind, address: I32Like): I64[] {
  return times(NUMBER_WORDS, (at) => bind(i64.load(address, 8 * at)));
}

export function storeWords(address: I32Like, words: readonly I64[]): Statement {
  return words.map((word, at) => i64.store(address, word, 8 * at));
}

/** `a + b`, modulo `2^NUMBER_BITS`. */
export function addWords(bind: Bind, a: readonly I64[], b: readonly I64[]): I64[] {
  let carry: I64 | undefined;
  return a.map((word, at) => {
    const partial = bind(i64.add(word, b[at]));
    const total = carry ? bind(i64.add(partial, carry)) : partial;
    const wrapped = i64.ltU(partial, word);
    carry = i64.extendU(carry ? i32.or(wrapped, i64.ltU(total, partial)) : wrapped);
    return total;
  });
}

/** `a - b`, modulo `2^NUMBER_BITS`. */
export function subtractWords(bind: Bind, a: readonly I64[], b: readonly I64[]): I64[] {
  let borrow: I64 | undefined;
  return a.map((word, at) => {
    const partial = bind(i64.sub(word, b[at]));
    const total = borrow ? bind(i64.sub(partial, borrow)) : partial;
    const wrapped = i64.ltU(word, b[at]);
    borrow = i64.extendU(borrow ? i32.or(wrapped, i64.ltU(partial, borrow)) : wrapped);
    return total;
  });
}

export function isNegative(words: readonly I64[]): I32 {
  return i64.ltS(words[NUMBER_WORDS - 1], 0);
}

/** The canonical value of a number below twice the modulus. */
export function reduceOnce(bind: Bind, words: readonly I64[], modulus: bigint): I64[] {
  assertCurveProperty(
    bitLength(modulus) < NUMBER_BITS,
    "the top bit of a number is free for a sign",
  );
  const less = subtractWords(bind, words, constantWords(modulus));
  return words.map((word, at) => select(isNegative(less), word, less[at]));
}
