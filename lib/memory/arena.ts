import { type Address, PAGE_HEADER_BYTES, PageField } from "./layout.ts";
import type { LinearMemory } from "./linear_memory.ts";
import { markOf, PAGE_CAPACITY, type Pages } from "./pages.ts";

/** The free cells that an arena is handing out, in the control area for compiled code to bump. */
export enum RunField {
  Cursor = 0,
  Limit = 4,
  Size = 8,
}

/** Cells of one size. Every unmarked cell is free after a collection, so nothing is swept. */
export class Arena {
  readonly #memory: LinearMemory;
  readonly #pages: Pages;
  readonly #cellsPerPage: number;
  /** Pages that have been allocated from since the last collection. */
  #young: Address[] = [];
  #roomy: Address[] = [];
  #crowded: Address[] = [];
  #searchFrom: Address = 0;
  #searchEnd: Address = 0;

  constructor(
    memory: LinearMemory,
    pages: Pages,
    readonly cellBytes: number,
    readonly run: Address,
  ) {
    this.#memory = memory;
    this.#pages = pages;
    this.#cellsPerPage = Math.floor(PAGE_CAPACITY / cellBytes);
  }

  get unusedBytes(): number {
    return this.#memory.get(this.run + RunField.Limit) - this.#memory.get(this.run);
  }

  /** Finds the next run of free cells, at least one and about `maxBytes` at most. */
  refill(maxBytes: number): void {
    const start = this.#findFreeCell();
    const { cellBytes } = this;
    const { bytes } = this.#memory;
    const bound = Math.min(this.#searchEnd, start + maxBytes);
    let end = start + cellBytes;
    if (this.#markedCells(this.#young[this.#young.length - 1]) === 0) {
      end = Math.max(end, bound - (bound - start) % cellBytes);
    } else {
      while (end < bound && bytes[markOf(end)] === 0) end += cellBytes;
    }
    this.#searchFrom = end;
    this.#setRun(start, end);
  }

  /** Forgets every mark, so that the next `sweep` looks at every page. */
  clearMarks(): void {
    this.#young = this.#young.concat(this.#roomy, this.#crowded);
    this.#roomy = [];
    this.#crowded = [];
    for (const page of this.#young) this.#pages.clearMarks(page);
  }

  /** Sorts the pages whose marks may have changed by how full they are. */
  sweep(): void {
    if (this.#young.length === 0) return;
    for (const page of this.#young) {
      const marked = this.#markedCells(page);
      if (marked === 0) this.#pages.release(page);
      // The holes of a page that is mostly full are too small to be worth finding.
      else if (2 * marked <= this.#cellsPerPage) this.#roomy.push(page);
      else this.#crowded.push(page);
    }
    this.#young.length = 0;
    this.#searchFrom = this.#searchEnd = 0;
    this.#setRun(0, 0);
  }

  #findFreeCell(): Address {
    for (;;) {
      const { bytes } = this.#memory;
      for (let cell = this.#searchFrom; cell < this.#searchEnd; cell += this.cellBytes) {
        if (bytes[markOf(cell)] === 0) return cell;
      }
      const page = this.#roomy.pop() ?? this.#pages.take(this.cellBytes);
      this.#young.push(page);
      this.#searchFrom = page + PAGE_HEADER_BYTES;
      this.#searchEnd = this.#searchFrom + this.#cellsPerPage * this.cellBytes;
    }
  }

  #markedCells(page: Address): number {
    return this.#memory.get(page + PageField.MarkedCells);
  }

  #setRun(cursor: Address, limit: Address): void {
    this.#memory.set(this.run + RunField.Cursor, cursor);
    this.#memory.set(this.run + RunField.Limit, limit);
  }
}
