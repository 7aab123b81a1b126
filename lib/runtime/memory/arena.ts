import { type Address, PAGE_HEADER_BYTES, PageField } from "./layout.ts";
import type { LinearMemory } from "./linear_memory.ts";
import { markOf, nextMarked, PAGE_CAPACITY, pageOf, type Pages } from "./pages.ts";

/**
 * Where an arena is allocating, kept in the control area for compiled code. It bumps the cursor
 * through a run of free cells, and then looks for the next run in its window of the page.
 */
export enum RunField {
  Cursor = 0,
  Limit = 4,
  WindowEnd = 8,
  CellBytes = 12,
  Size = 16,
}

/** Cells of one size. Every unmarked cell is free after a collection, so nothing is swept. */
export class Arena {
  readonly #memory: LinearMemory;
  readonly #pages: Pages;
  readonly #cellsPerPage: number;
  /** Pages that have been allocated from since the last collection. */
  #young: Address[] = [];
  #sparsePages: Address[] = [];
  #densePages: Address[] = [];
  #pageEnd: Address = 0;

  constructor(
    memory: LinearMemory,
    pages: Pages,
    readonly cellBytes: number,
    readonly run: Address,
  ) {
    this.#memory = memory;
    this.#pages = pages;
    memory.set(run + RunField.CellBytes, cellBytes);
    this.#cellsPerPage = Math.floor(PAGE_CAPACITY / cellBytes);
  }

  /** The free bytes that are left in the window. */
  get unusedBytes(): number {
    const memory = this.#memory, { cellBytes, run } = this, { bytes } = memory;
    const limit = memory.get(run + RunField.Limit), end = memory.get(run + RunField.WindowEnd);
    let unused = limit - memory.get(run + RunField.Cursor);
    for (let cell = limit; cell < end; cell += cellBytes) {
      if (bytes[markOf(cell)] === 0) unused += cellBytes;
    }
    return unused;
  }

  /**
   * Moves the cursor to the window's next free cell, if it is not at one. Gives `false` if none is
   * left.
   */
  findFreeCell(): boolean {
    const memory = this.#memory, { cellBytes, run } = this, { bytes } = memory;
    let cursor = memory.get(run + RunField.Cursor);
    if (cursor !== memory.get(run + RunField.Limit)) return true;
    const end = memory.get(run + RunField.WindowEnd);
    while (cursor < end && bytes[markOf(cursor)] !== 0) cursor += cellBytes;
    const limit = cursor < end ? Math.min(end, nextMarked(bytes, cursor)) : end;
    this.#setRun(cursor, limit, end);
    return cursor < limit;
  }

  /**
   * Moves to the next window with a free cell, and gives its free bytes. It is one cell wide at
   * least, or about `maxBytes`.
   */
  openWindow(maxBytes: number): number {
    const { cellBytes } = this;
    do {
      let start = this.#memory.get(this.run + RunField.WindowEnd);
      if (start === this.#pageEnd) {
        const page = this.#sparsePages.pop() ?? this.#pages.take(cellBytes);
        this.#young.push(page);
        start = page + PAGE_HEADER_BYTES;
        this.#pageEnd = start + this.#cellsPerPage * cellBytes;
      }
      const end = Math.min(
        this.#pageEnd,
        start + Math.max(cellBytes, maxBytes - maxBytes % cellBytes),
      );
      this.#setRun(start, this.#markedCells(pageOf(start)) === 0 ? end : start, end);
    } while (!this.findFreeCell());
    // Where a window is a whole page, its count of marks saves looking at each.
    if (maxBytes < PAGE_CAPACITY) return this.unusedBytes;
    return (this.#cellsPerPage - this.#markedCells(pageOf(this.#pageEnd - 1))) * cellBytes;
  }

  /** Forgets every mark, so that the next `sweep` looks at every page. */
  clearMarks(): void {
    this.#young = this.#young.concat(this.#sparsePages, this.#densePages);
    this.#sparsePages = [];
    this.#densePages = [];
    for (const page of this.#young) this.#pages.clearMarks(page);
  }

  /** Sorts the pages whose marks may have changed by how full they are. */
  sweep(): void {
    if (this.#young.length === 0) return;
    for (const page of this.#young) {
      const marked = this.#markedCells(page);
      if (marked === 0) this.#pages.release(page);
      // The holes of a page that is mostly full are too small to be worth finding.
      else if (2 * marked <= this.#cellsPerPage) this.#sparsePages.push(page);
      else this.#densePages.push(page);
    }
    this.#young.length = 0;
    this.#pageEnd = 0;
    this.#setRun(0, 0, 0);
  }

  #markedCells(page: Address): number {
    return this.#memory.get(page + PageField.MarkedCells);
  }

  #setRun(cursor: Address, limit: Address, windowEnd: Address): void {
    this.#memory.set(this.run + RunField.Cursor, cursor);
    this.#memory.set(this.run + RunField.Limit, limit);
    this.#memory.set(this.run + RunField.WindowEnd, windowEnd);
  }
}
