/** Field elements side by side in a WebAssembly memory, with the kernel that computes on them. */

import { assertCurveProperty } from "../../math/field/bn254.ts";
import { NUMBER_BYTES, readNumber, writeNumber } from "../../math/field/bytes.ts";
import { type MemoryKernel, memoryKernel } from "../../math/field/memory_kernel.ts";
import { ORDER } from "../../math/field/scalar.ts";
import { WASM_PAGE_BYTES } from "../../support/wasm/module.ts";

/**
 * Most coefficients and most values of wires are integers near zero. One of a smaller magnitude than
 * this stands for itself, and needs neither memory nor the kernel.
 */
export const SMALL_LIMIT = 2 ** 29;

export const ELEMENT_WORDS = NUMBER_BYTES / 4;

const WORD = 2 ** 32;
const ORDER_WORDS = Uint32Array.from(
  { length: ELEMENT_WORDS },
  (_, at) => Number(BigInt.asUintN(32, ORDER >> BigInt(32 * at))),
);

export function isSmall(value: number): boolean {
  return value < SMALL_LIMIT && value > -SMALL_LIMIT;
}

/** Elements are canonical, and are named by their index. */
export class ElementMemory {
  /** Replaced when the memory grows. */
  words: Uint32Array;
  #view: DataView;
  readonly #memory: WebAssembly.Memory;
  readonly #kernel: MemoryKernel;

  constructor(capacity: number) {
    this.#memory = new WebAssembly.Memory({ initial: pagesFor(capacity) });
    this.#kernel = memoryKernel(this.#memory);
    this.words = new Uint32Array(this.#memory.buffer);
    this.#view = new DataView(this.#memory.buffer);
  }

  /** Makes room for `capacity` elements. */
  reserve(capacity: number): void {
    if (capacity * ELEMENT_WORDS <= this.words.length) return;
    this.#memory.grow(pagesFor(2 * capacity) - this.#memory.buffer.byteLength / WASM_PAGE_BYTES);
    this.words = new Uint32Array(this.#memory.buffer);
    this.#view = new DataView(this.#memory.buffer);
  }

  add(out: number, a: number, b: number): void {
    this.#kernel.add(out * NUMBER_BYTES, a * NUMBER_BYTES, b * NUMBER_BYTES);
  }

  sub(out: number, a: number, b: number): void {
    this.#kernel.sub(out * NUMBER_BYTES, a * NUMBER_BYTES, b * NUMBER_BYTES);
  }

  mul(out: number, a: number, b: number): void {
    this.#kernel.mul(out * NUMBER_BYTES, a * NUMBER_BYTES, b * NUMBER_BYTES);
  }

  copy(out: number, a: number): void {
    const { words } = this, to = out * ELEMENT_WORDS, from = a * ELEMENT_WORDS;
    for (let i = 0; i < ELEMENT_WORDS; i++) words[to + i] = words[from + i];
  }

  areEqual(a: number, b: number): boolean {
    const { words } = this, x = a * ELEMENT_WORDS, y = b * ELEMENT_WORDS;
    for (let i = 0; i < ELEMENT_WORDS; i++) if (words[x + i] !== words[y + i]) return false;
    return true;
  }

  read(element: number): bigint {
    return readNumber(this.#view, element * NUMBER_BYTES);
  }

  write(element: number, value: bigint): void {
    writeNumber(this.#view, element * NUMBER_BYTES, value);
  }

  /** Stores a safe integer of either sign. */
  writeInteger(element: number, value: number): void {
    const { words } = this, at = element * ELEMENT_WORDS;
    for (let i = 0, carry = value; i < ELEMENT_WORDS; i++) {
      const high = Math.floor(carry / WORD);
      const sum = carry - high * WORD + (value < 0 ? ORDER_WORDS[i] : 0);
      words[at + i] = sum;
      carry = sum >= WORD ? high + 1 : high;
    }
  }

  /** The element as a small integer, or `SMALL_LIMIT` if it is not one. */
  readSmall(element: number): number {
    const { words } = this, at = element * ELEMENT_WORDS;
    const isNegative = words[at + ELEMENT_WORDS - 1] !== 0;
    for (let i = 1; i < ELEMENT_WORDS; i++) {
      if (words[at + i] !== (isNegative ? ORDER_WORDS[i] : 0)) return SMALL_LIMIT;
    }
    const value = isNegative ? words[at] - ORDER_WORDS[0] : words[at];
    return isSmall(value) && isNegative === value < 0 ? value | 0 : SMALL_LIMIT;
  }
}

function pagesFor(capacity: number): number {
  return Math.ceil(capacity * NUMBER_BYTES / WASM_PAGE_BYTES);
}

assertCurveProperty(ORDER_WORDS[0] >= SMALL_LIMIT, "a small negative number borrows from no word");
