/** Generates the scalar field routines that the prover calls. */

import { returns, when } from "../../../support/wasm/control.ts";
import { signature } from "../../../support/wasm/module.ts";
import { i32, i64 } from "../../../support/wasm/numbers.ts";
import { NUMBER_BYTES, NUMBER_WORDS } from "../bn254.ts";
import { ORDER } from "../scalar.ts";
import { defineFft, defineReorder } from "./fft_code.ts";
import { definePrimeField, type PrimeFieldCode } from "./field_code.ts";
import { advance, countDown, type KernelBuilder, offset } from "./kernel_builder.ts";
import { times } from "./limbs.ts";
import { element, ELEMENT_BYTES, loadWide, plus, reduce, storeWide, unpack } from "./wide_limbs.ts";

/** An entry of a list of sparse matrices is three words and then a number, as in a `.zkey` file. */
export const ENTRY = { matrix: 0, row: 4, column: 8, value: 12, bytes: 12 + NUMBER_BYTES } as const;

/** The arguments of each loop over arrays of elements. Results come first. */
export interface ScalarSteps {
  decodeEach: [out: number, bytes: number, count: number];
  encodeEach: [bytes: number, a: number, count: number];
  /** Like `encodeEach`, but writes each element times `RADIX`, which takes no product. */
  packEach: [bytes: number, a: number, count: number];
  subEach: [out: number, a: number, b: number, count: number];
  /** With a `strideOfB` of 0, every element is multiplied by the same one. */
  mulEach: [out: number, a: number, b: number, count: number, strideOfB: number];
  /**
   * Multiplies matrices of `height` rows by a vector of numbers, and adds the products to `sums`,
   * one matrix after another. No number is converted, so each counts as itself over `RADIX`.
   */
  addEntries: [sums: number, height: number, entries: number, count: number, vector: number];
  /**
   * Evaluates a polynomial in place, and leaves its values in bit-reversed order. With a `node` of
   * 0, the points are the roots of `x^size - 1`, and with 1, those of `x^size + 1`. The `twiddles`
   * are the first half of the powers of a root of unity that generates them, in bit-reversed order.
   */
  fft: [values: number, size: number, twiddles: number, node: number];
  /** Copies from bit-reversed order. Element `i` goes to `i * direction`, modulo the size. */
  reorder: [out: number, a: number, size: number, direction: 1 | -1];
}

/** Arguments are addresses of elements, and results come first. */
export type ScalarExports =
  & { [Name in keyof ScalarSteps]: (...args: ScalarSteps[Name]) => void }
  & Record<"add" | "sub" | "mul", (out: number, a: number, b: number) => void>
  & {
    /** `total += a * b`. */
    addProduct(total: number, a: number, b: number): void;
    isZero(a: number): number;
  };

export function defineScalars(kernel: KernelBuilder): void {
  const field = definePrimeField(kernel, ORDER, { factor: 1n, inverse: 1n });
  const scratch = kernel.reserve(ELEMENT_BYTES);
  for (const name of ["add", "sub", "mul"] as const) {
    kernel.routine(3, (args) => field[name](...args), name);
  }
  kernel.routine(
    3,
    ([total, a, b]) => [field.mul(scratch, a, b), field.add(total, total, scratch)],
    "addProduct",
  );
  kernel.module.define(
    signature(["i32"], "i32"),
    ({ parameters: [a] }) => returns(field.isZero(a)),
    "isZero",
  );

  defineAddEntries(kernel, field);
  defineElementwise(kernel, field);
  defineFft(kernel, field);
  defineReorder(kernel, field);
}

function defineAddEntries(kernel: KernelBuilder, field: PrimeFieldCode): void {
  const { product, divider } = field.multiplication;
  const addProduct = kernel.formula(3, ([total, a, b], bind) => {
    const [columns] = product(bind, [unpack(bind, a)], [unpack(bind, b)]);
    const sum = plus(divider.overRadix(bind, columns), loadWide(bind, total));
    return storeWide(total, reduce(bind, ORDER, sum));
  });
  kernel.routine(5, ([sums, height, entry, count, vector], local) => {
    const [matrix, row, column] = [ENTRY.matrix, ENTRY.row, ENTRY.column]
      .map((word) => i32.load(entry, word));
    const number = local("i32"), total = element(sums, i32.add(i32.mul(matrix, height), row));
    const anyBits = times(NUMBER_WORDS, (at) => i64.load(number, 8 * at)).reduce(i64.or);
    return countDown(count, [
      number.set(i32.add(vector, i32.mul(column, NUMBER_BYTES))),
      when(i64.ne(anyBits, 0), addProduct(total, offset(entry, ENTRY.value), number)),
      advance(entry, ENTRY.bytes),
    ]);
  }, "addEntries");
}

function defineElementwise(kernel: KernelBuilder, field: PrimeFieldCode): void {
  kernel.routine(3, ([out, bytes, count]) =>
    countDown(count, [
      field.decode(out, bytes),
      advance(out, ELEMENT_BYTES),
      advance(bytes, NUMBER_BYTES),
    ]), "decodeEach");
  for (const name of ["encode", "pack"] as const) {
    kernel.routine(3, ([bytes, a, count]) =>
      countDown(count, [
        field[name](bytes, a),
        advance(bytes, NUMBER_BYTES),
        advance(a, ELEMENT_BYTES),
      ]), `${name}Each`);
  }
  kernel.routine(4, ([out, a, b, count]) =>
    countDown(count, [
      field.sub(out, a, b),
      [out, a, b].map((array) => advance(array, ELEMENT_BYTES)),
    ]), "subEach");
  kernel.routine(5, ([out, a, b, count, strideOfB]) =>
    countDown(count, [
      field.mul(out, a, b),
      [out, a].map((array) => advance(array, ELEMENT_BYTES)),
      advance(b, strideOfB),
    ]), "mulEach");
}
