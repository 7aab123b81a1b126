import assert from "node:assert/strict";
import { bn254 } from "@noble/curves/bn254.js";
import { bytesToNumbers, numbersToBytes } from "../../../lib/math/field/bytes.ts";
import { definePrimeField } from "../../../lib/math/field/codegen/field_code.ts";
import { KernelBuilder } from "../../../lib/math/field/codegen/kernel_builder.ts";
import { defineQuadraticField } from "../../../lib/math/field/codegen/quadratic_code.ts";
import { RADIX, splitWide } from "../../../lib/math/field/codegen/wide_limbs.ts";
import { i32 } from "../../../lib/support/wasm/numbers.ts";
import { seededScalars } from "../../harness/scalars.ts";

const { Fr, Fp, Fp2 } = bn254.fields;

/** Each formula's code, if it is not the routine of that name, follows its meaning. */
const FORMULAS = {
  neg: [(F) => (a) => F.neg(a)],
  triple: [(F) => (a) => F.add(a, F.add(a, a))],
  add: [(F) => (a, b) => F.add(a, b)],
  sub: [(F) => (a, b) => F.sub(a, b)],
  subBoth: [(F) => (a, b, c) => F.sub(F.sub(a, b), c)],
  mul: [(F) => (a, b) => F.mul(a, b)],
  square: [(F) => (a) => F.sqr(a)],
  mulDifference: [
    (F) => (a, b, c) => F.mul(F.sub(a, b), c),
    (field, out, ...operands) => field.mulDifference(out, 0, ...operands),
  ],
  mulNegatedSum: [
    (F) => (a, b, c) => F.mul(F.neg(F.add(a, b)), c),
    (field, out, ...operands) => field.mulDifference(out, 1, ...operands),
  ],
  looseSquare: [
    (F) => (a, b) => F.sqr(F.sub(a, b)),
    (field, out, a, b) => [field.looseSub(out, a, b), field.mul(out, out, out)],
  ],
  mulDifferenceAndSub: [(F) => (a, b, c, d) => F.sub(F.mul(F.sub(a, b), c), d)],
  squareAndSubBoth: [(F) => (a, b, c) => F.sub(F.sub(F.sqr(a), b), c)],
  invert: [(F) => (a) => F.is0(a) ? a : F.inv(a)],
};

/** The largest number below 4p whose lower limbs are all ones, which makes the largest columns. */
const fullLimbs = (p) => (4n * p >> 212n << 212n) - 1n;

/** Raw values over the whole range that routines must take: between -4p and 4p. */
function rawValues(p) {
  const full = fullLimbs(p), [one, other] = seededScalars(2);
  return [
    0n,
    full,
    -full - 2n,
    p,
    1n,
    -1n,
    full + 1n,
    -3n * p,
    4n * p - 1n,
    1n - 4n * p,
    one,
    -other,
  ];
}

function kernelFor(base, F, degree, encoding = { factor: 1n, inverse: 1n }) {
  const p = base.ORDER, kernel = new KernelBuilder();
  const prime = definePrimeField(kernel, p, encoding);
  const field = degree === 1
    ? prime
    : defineQuadraticField(kernel, { order: p, nonResidue: -1n }, prime);
  const slots = [0, 1, 2, 3].map(() => kernel.reserve(field.elementBytes));
  for (const [name, [formula, code]] of Object.entries(FORMULAS)) {
    const args = [slots[0], ...slots.slice(0, formula(F).length)];
    kernel.routine(0, () => code?.(field, ...args) ?? field[name](...args), name);
  }
  kernel.routine(0, () => i32.store(0, field.isZero(slots[0])), "isZero");
  kernel.routine(0, () => field.decode(slots[0], slots[1]), "decode");
  kernel.routine(0, () => field.encode(slots[1], slots[0]), "encode");
  const { memory, exports } = kernel.instantiate();
  const words = new BigInt64Array(memory.buffer), unit = base.inv(RADIX % p);
  const write = (raw, at) => words.set(raw.flatMap(splitWide), slots[at] / 8);
  const read = () =>
    Array.from({ length: degree }, (_, part) => {
      const limbs = [...words.subarray(slots[0] / 8 + 5 * part).subarray(0, 5)];
      const value = limbs.reduceRight((value, limb) => (value << 53n) + limb, 0n);
      assert.deepEqual(limbs, splitWide(value), "the carries are done");
      assert.ok(-4n * p < value && value < 4n * p, "the result is in range");
      return value;
    });
  const meaning = (raw) => {
    const [c0, c1] = raw.map((part) => base.create(part * unit));
    return degree === 1 ? c0 : { c0, c1 };
  };
  return {
    exports,
    read,
    meaning,
    encoded: new Uint8Array(memory.buffer, slots[1], 32 * degree),
    checkZero(a) {
      write(a, 0);
      exports.isZero();
      assert.equal(words[0] === 1n, F.is0(meaning(a)));
    },
    check(name, operands) {
      operands.forEach(write);
      exports[name]();
      assert.deepEqual(meaning(read()), FORMULAS[name][0](F)(...operands.map(meaning)), name);
    },
  };
}

for (const [name, base, F, degree] of [["Fr", Fr, Fr, 1], ["Fq", Fp, Fp, 1], ["Fq2", Fp, Fp2, 2]]) {
  const p = base.ORDER, { check, checkZero } = kernelFor(base, F, degree);

  Deno.test(`${name} agrees with noble at the edges of its range`, () => {
    const parts = rawValues(p);
    const elements = parts.flatMap((a) =>
      degree === 1 ? [[a]] : parts.slice(0, 4).map((b) => [a, b])
    );
    for (const a of [...elements, ...elements.map((raw) => raw.toReversed())]) {
      checkZero(a);
      for (const [routine, [formula]] of Object.entries(FORMULAS)) {
        for (const b of formula(F).length > 1 ? elements : [a]) check(routine, [a, b, b, a]);
      }
    }
  });

  Deno.test(`${name} agrees with noble on random elements, and on nearly full limbs`, () => {
    const random = seededScalars(4 * degree * 200),
      lowBitsOfLimbs = splitWide(0n)
        .reduce((mask) => mask << 53n | 0xffffffffn, 0n);
    for (let round = 0; random.length > 0; round++) {
      const raw = (value) =>
        round % 2 ? 7n * value - 3n * p : fullLimbs(p) ^ value & lowBitsOfLimbs;
      const operands = [0, 1, 2, 3].map(() => random.splice(0, degree).map(raw));
      for (const routine of Object.keys(FORMULAS)) check(routine, operands);
    }
  });
}

Deno.test("a number that shares only its lowest limb with a multiple of p is not zero", () => {
  const { checkZero } = kernelFor(Fp, Fp, 1);
  for (let multiple = -3n; multiple <= 3n; multiple++) {
    for (const rest of [0n, 1n << 53n, 1n << 212n]) checkZero([multiple * Fp.ORDER + rest]);
  }
});

Deno.test("inversion takes numbers with long runs of zeros or ones", () => {
  const { check } = kernelFor(Fp, Fp, 1);
  for (let bit = 0n; bit < 255n; bit++) {
    for (const raw of [1n << bit, -1n << bit, (1n << bit) - 1n]) check("invert", [[raw]]);
  }
});

Deno.test("an element is decoded, by a product or by a shift, and encoded as it came", () => {
  for (const factor of [1n, 1n << 256n]) {
    const inverse = Fp.inv(Fp.create(factor));
    const { exports, encoded, read, meaning } = kernelFor(Fp, Fp, 1, { factor, inverse });
    for (const number of [0n, 1n, Fp.ORDER >> 1n, Fp.ORDER - 1n, ...seededScalars(50)]) {
      encoded.set(numbersToBytes([number]));
      exports.decode();
      assert.equal(meaning(read()), Fp.mul(number, inverse));
      encoded.fill(0xff);
      exports.encode();
      assert.deepEqual(bytesToNumbers(encoded), [number]);
    }
  }
});
