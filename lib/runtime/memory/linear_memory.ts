import { Fault } from "./fault.ts";
import { type Address, MEMORY_LIMIT } from "./layout.ts";

/** Importing this from `support/wasm` would load the encoder at every start. */
const WASM_PAGE_BYTES = 65_536;

/** An engine reserves gigabytes of addresses for each memory, so it can hold only so many. */
function newMemory(initialBytes: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: Math.ceil(initialBytes / WASM_PAGE_BYTES) });
  } catch (cause) {
    throw new Fault(
      "HeapLimitExceeded",
      "the JavaScript engine has no memory for another VM; dispose of those that are no longer " +
        "needed (Chromium allows about 125 at once)",
      { cause },
    );
  }
}

/**
 * A WebAssembly memory and the only owner of its views. Growth detaches a view, so nothing may
 * keep one across an allocation.
 */
export class LinearMemory {
  readonly wasm: WebAssembly.Memory;
  words: Int32Array;
  bytes: Uint8Array;
  longs: BigUint64Array;
  view: DataView;

  constructor(initialBytes: number) {
    this.wasm = newMemory(initialBytes);
    const { buffer } = this.wasm;
    this.words = new Int32Array(buffer);
    this.bytes = new Uint8Array(buffer);
    this.longs = new BigUint64Array(buffer);
    this.view = new DataView(buffer);
  }

  get(address: Address): number {
    return this.words[address >> 2];
  }

  set(address: Address, word: number): void {
    this.words[address >> 2] = word;
  }

  /** Grows the memory to cover the addresses below `end`. Gives `false` if it cannot. */
  reach(end: Address): boolean {
    const size = this.bytes.length;
    if (end <= size) return true;
    if (end > MEMORY_LIMIT) return false;
    // Pages cost nothing until they are touched, so doubling is free.
    return this.growBy(Math.min(Math.max(end, 2 * size), MEMORY_LIMIT) - size) ||
      this.growBy(end - size);
  }

  /** Growing by nothing still detaches the views, which is how stress mode finds a stale one. */
  growBy(byteCount: number): boolean {
    try {
      this.wasm.grow(Math.ceil(byteCount / WASM_PAGE_BYTES));
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
    const { buffer } = this.wasm;
    this.words = new Int32Array(buffer);
    this.bytes = new Uint8Array(buffer);
    this.longs = new BigUint64Array(buffer);
    this.view = new DataView(buffer);
    return true;
  }

  /** Copies between ranges that do not overlap. */
  copyBytes(to: Address, from: Address, count: number): void {
    const { bytes, view } = this;
    // `copyWithin` has a fixed cost, so a loop is faster for a few bytes.
    if (count > 64) return void bytes.copyWithin(to, from, from + count);
    let at = 0;
    for (; at + 4 <= count; at += 4) view.setInt32(to + at, view.getInt32(from + at, true), true);
    for (; at < count; at++) bytes[to + at] = bytes[from + at];
  }
}
