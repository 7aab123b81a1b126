/**
 * Allocation, marks and the write barrier.
 *
 * - Nothing moves, so a handle is an address.
 * - A mark outlives its collection: a marked cell is old, and any other is young or free.
 * - Allocation never collects. It sets `isCollectionDue`, and the interpreter collects between
 *   instructions, so an operation need not protect the values that it is working on.
 * - A block belongs to the cell that points to it, and is at least as old as that cell.
 */

import { NUMBER_BYTES } from "../../math/field/bn254.ts";
import { Arena, RunField } from "./arena.ts";
import { Fault } from "./fault.ts";
import {
  type Address,
  ARENA_RUNS,
  Control,
  FIRST_MEMORY_BYTES,
  MEMORY_LIMIT,
  PAGE_HEADER_BYTES,
  PageField,
  REMEMBERED_HIGH,
  REMEMBERED_LIMIT,
  REMEMBERED_START,
  type Slot,
} from "./layout.ts";
import { LinearMemory } from "./linear_memory.ts";
import { Meter } from "./meter.ts";
import { markOf, pageOf, Pages } from "./pages.ts";
import { cellOf, copyValue, highWord, isHandle } from "./value.ts";

export interface HeapOptions {
  /** The most bytes that may be alive after a collection. */
  readonly heapBytes?: number;
  readonly instructions?: number;
  /** Collect after every allocation. */
  readonly stress?: boolean;
}

/** How much is allocated between collections: small enough to stay in the processor's cache. */
const NURSERY_BYTES = 4 << 20;

// deno-fmt-ignore
const BLOCK_SIZES = [
  16, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024, 1536, 2048, 3072, 5120, 7680, 10240, 15360,
];

export class Heap extends LinearMemory {
  readonly meter: Meter;
  readonly limit: number;
  readonly isStressed: boolean;
  readonly #pages: Pages = new Pages(this);
  readonly #nurseryBytes: number;

  readonly arenas: Arena[] = [];
  readonly strings: Arena = this.#addArena(16);
  readonly lists: Arena = this.#addArena(16);
  readonly maps: Arena = this.#addArena(16);
  readonly closures: Arena = this.#addArena(16);
  readonly upvalues: Arena = this.#addArena(16);
  readonly iterators: Arena = this.#addArena(16);
  readonly generators: Arena = this.#addArena(16);
  readonly floats: Arena = this.#addArena(16);
  readonly foreignObjects: Arena = this.#addArena(16);
  readonly fields: Arena = this.#addArena(NUMBER_BYTES);
  readonly bigInts: Arena = this.#addArena(64);
  readonly #blocks: Arena[] = BLOCK_SIZES.map((size) => this.#addArena(size));
  #youngLargePages: Address[] = [];
  #oldLargePages: Address[] = [];

  /** The size of everything marked. */
  oldBytes = 0;
  #youngBytes = 0;
  /**
   * Bytes of new blocks that were marked at once for an old owner, so count as both old and young.
   */
  #bornOldBytes = 0;

  constructor({ heapBytes = Infinity, instructions = Infinity, stress = false }: HeapOptions = {}) {
    super(FIRST_MEMORY_BYTES);
    this.meter = new Meter(this, instructions);
    this.limit = Math.min(heapBytes, MEMORY_LIMIT);
    this.isStressed = stress;
    this.#nurseryBytes = stress ? 0 : Math.min(NURSERY_BYTES, Math.floor(heapBytes / 4));
    this.set(Control.RememberedEnd, REMEMBERED_START);
    // A secret seed keeps a script from choosing keys that collide.
    this.set(Control.HashSeed, Math.random() * 2 ** 32);
  }

  get isCollectionDue(): boolean {
    return this.get(Control.IsCollectionDue) !== 0;
  }

  /** The bytes allocated, including garbage that has not been collected yet. */
  get bytesInUse(): number {
    let bytes = this.oldBytes + this.#youngBytes - this.#bornOldBytes;
    for (const arena of this.arenas) bytes -= arena.unusedBytes;
    return bytes;
  }

  /** Allocates a cell, without initialising it. */
  allocate(arena: Arena): Address {
    const cursor = arena.run + RunField.Cursor >> 2;
    if (this.words[cursor] === this.words[arena.run + RunField.Limit >> 2]) this.reserve(arena);
    const cell = this.words[cursor];
    this.words[cursor] = cell + arena.cellBytes;
    return cell;
  }

  /** Makes sure that the arena's current run has a free cell. */
  reserve(arena: Arena): void {
    if (arena.findFreeCell()) return;
    this.ensureRoomFor(arena.cellBytes);
    this.countAllocation(arena.openWindow(this.#nurseryBytes >> 5));
    if (this.isStressed) this.growBy(0);
  }

  /** The arena for blocks of this size, unless they are big enough for pages of their own. */
  blockArena(byteCount: number): Arena | undefined {
    const blocks = this.#blocks;
    for (let i = 0; i < blocks.length; i++) if (blocks[i].cellBytes >= byteCount) return blocks[i];
  }

  /** Allocates a block of any size above zero, without initialising it. */
  allocateBlock(byteCount: number): Address {
    this.meter.spendOnBytes(byteCount);
    return this.allocateUncharged(byteCount);
  }

  /** Allocates a block without charging the instruction budget. */
  allocateUncharged(byteCount: number): Address {
    const arena = this.blockArena(byteCount);
    if (arena) return this.allocate(arena);
    this.ensureRoomFor(byteCount);
    const page = this.#pages.take(byteCount);
    this.#youngLargePages.push(page);
    this.countAllocation(byteCount);
    return page + PAGE_HEADER_BYTES;
  }

  /** Allocates a block for an existing cell. If that cell is old, the block is made old too. */
  allocateBlockFor(owner: Address, byteCount: number): Address {
    return this.adopt(owner, this.allocateBlock(byteCount));
  }

  /** Gives a new block the age of its owner, if it has one. */
  adopt(owner: Address, block: Address): Address {
    if (owner !== 0 && this.isMarked(owner)) {
      this.mark(block);
      this.#bornOldBytes += this.get(pageOf(block) + PageField.CellBytes);
    }
    return block;
  }

  /** Stops one operation from going far past the heap limit before the collector can run. */
  ensureRoomFor(byteCount: number): void {
    if (byteCount > this.limit || this.#youngBytes + byteCount > 1.5 * this.limit) {
      throw this.limitFault();
    }
  }

  /**
   * Counts bytes towards the next collection. They may be outside the heap, if a cell keeps them
   * alive.
   */
  countAllocation(byteCount: number): void {
    this.#youngBytes += byteCount;
    if (this.#youngBytes >= this.#nurseryBytes) this.set(Control.IsCollectionDue, 1);
  }

  limitFault(): Fault {
    const message = `the program needs more than its heap limit of ${this.limit} bytes`;
    return new Fault("HeapLimitExceeded", message);
  }

  /** Writes a value into a slot that belongs to the cell `owner`. */
  store(owner: Address, slot: Slot, value: Slot): void {
    copyValue(this, slot, value);
    if (isHandle(highWord(this, slot)) && this.isMarked(owner)) this.#remember(slot);
  }

  /** Like `store`, for `count` values in a row. */
  storeAll(owner: Address, slot: Slot, values: Slot, count: number): void {
    const { words } = this, isOld = this.isMarked(owner);
    for (let to = slot >> 2, from = values >> 2; count-- > 0; to += 2, from += 2) {
      words[to] = words[from];
      words[to + 1] = words[from + 1];
      if (isOld && isHandle(words[to + 1])) this.#remember(to << 2);
    }
  }

  isMarked(cell: Address): boolean {
    return this.bytes[markOf(cell)] !== 0;
  }

  /** Gives `false` if the cell was marked already. */
  mark(cell: Address): boolean {
    const { bytes, words } = this;
    const mark = markOf(cell);
    if (bytes[mark] !== 0) return false;
    bytes[mark] = 1;
    const page = pageOf(cell);
    words[page + PageField.MarkedCells >> 2]++;
    this.oldBytes += words[page + PageField.CellBytes >> 2];
    return true;
  }

  clearMarks(): void {
    for (const arena of this.arenas) arena.clearMarks();
    // A young page is marked already if its block was made for an old cell.
    this.#youngLargePages = this.#youngLargePages.concat(this.#oldLargePages);
    this.#oldLargePages = [];
    for (const page of this.#youngLargePages) this.#pages.clearMarks(page);
    this.oldBytes = 0;
  }

  /** Frees every cell that is not marked. */
  sweep(): void {
    for (const arena of this.arenas) arena.sweep();
    for (const page of this.#youngLargePages) {
      if (this.isMarked(page + PAGE_HEADER_BYTES)) this.#oldLargePages.push(page);
      else this.#pages.release(page);
    }
    this.#youngLargePages = [];
    this.#youngBytes = this.#bornOldBytes = 0;
    this.set(Control.RememberedEnd, REMEMBERED_START);
    this.set(Control.IsCollectionDue, 0);
  }

  /**
   * Records an old slot that holds a young value. If the buffer is full, the slot is dropped, and
   * the next collection is a full one.
   */
  #remember(slot: Slot): void {
    const end = this.get(Control.RememberedEnd);
    if (end === REMEMBERED_LIMIT || this.isMarked(cellOf(this, slot))) return;
    this.set(end, slot);
    this.set(Control.RememberedEnd, end + 4);
    if (end >= REMEMBERED_HIGH) this.set(Control.IsCollectionDue, 1);
  }

  #addArena(cellBytes: number): Arena {
    const run = ARENA_RUNS + this.arenas.length * RunField.Size;
    const arena = new Arena(this, this.#pages, cellBytes, run);
    this.arenas.push(arena);
    return arena;
  }
}
