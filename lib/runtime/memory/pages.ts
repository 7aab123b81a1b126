/** The pages of the heap, and the mark bytes at the head of each. */

import { Fault } from "./fault.ts";
import {
  type Address,
  GRANULE_SHIFT,
  HEAP_START,
  PAGE_BYTES,
  PAGE_HEADER_BYTES,
  PageField,
  SLOT_BYTES,
} from "./layout.ts";
import type { LinearMemory } from "./linear_memory.ts";

export const PAGE_CAPACITY = PAGE_BYTES - PAGE_HEADER_BYTES;

export function pageOf(cell: Address): Address {
  return cell & -PAGE_BYTES;
}

export function markOf(cell: Address): Address {
  return (cell & -PAGE_BYTES) + ((cell & PAGE_BYTES - 1) >> GRANULE_SHIFT);
}

/** The first marked cell from this one on, or else an address past the end of its page. */
export function nextMarked(bytes: Uint8Array, cell: Address): Address {
  const page = pageOf(cell), mark = markOf(cell);
  const distance = bytes.subarray(mark, page + PAGE_HEADER_BYTES).indexOf(1);
  return distance < 0 ? page + PAGE_BYTES : cell + (distance << GRANULE_SHIFT);
}

/** A cell that is too big for one page takes several consecutive pages, under one header. */
function pagesFor(cellBytes: number): number {
  return Math.ceil((PAGE_HEADER_BYTES + cellBytes) / PAGE_BYTES);
}

export class Pages {
  readonly #memory: LinearMemory;
  readonly #isTaken: boolean[] = [];
  // The search for one free page and the search for several each resume where they last stopped.
  #nextSingle = 0;
  #nextRun = 0;

  constructor(memory: LinearMemory) {
    this.#memory = memory;
  }

  /** A page for cells of one size, none of them marked. */
  take(cellBytes: number): Address {
    const count = pagesFor(cellBytes);
    const first = this.#findRun(count === 1 ? this.#nextSingle : this.#nextRun, count);
    const page = HEAP_START + first * PAGE_BYTES;
    // Compiled code handles text in whole words, and so may touch a few bytes past the last cell.
    if (!this.#memory.reach(page + count * PAGE_BYTES + SLOT_BYTES)) {
      throw new Fault("HeapLimitExceeded", "the heap cannot grow any further (2 GiB at most)");
    }
    for (let index = first; index < first + count; index++) this.#isTaken[index] = true;
    if (count === 1) this.#nextSingle = first + 1;
    else this.#nextRun = first + count;
    this.#memory.set(page + PageField.CellBytes, cellBytes);
    this.clearMarks(page);
    return page;
  }

  release(page: Address): void {
    const first = (page - HEAP_START) / PAGE_BYTES;
    const count = pagesFor(this.#memory.get(page + PageField.CellBytes));
    for (let index = first; index < first + count; index++) this.#isTaken[index] = false;
    this.#nextSingle = Math.min(this.#nextSingle, first);
    this.#nextRun = Math.min(this.#nextRun, this.#nextSingle);
  }

  clearMarks(page: Address): void {
    this.#memory.set(page + PageField.MarkedCells, 0);
    this.#memory.bytes.fill(0, markOf(page + PAGE_HEADER_BYTES), page + PAGE_HEADER_BYTES);
  }

  #findRun(from: number, count: number): number {
    const isTaken = this.#isTaken;
    let first = from;
    for (let index = from; index < isTaken.length && index < first + count; index++) {
      if (isTaken[index]) first = index + 1;
    }
    return first;
  }
}
