/**
 * The map of a VM's linear memory, which the interpreter and compiled code share.
 *
 *     | control | stack | frame records | remembered slots | heap pages ...
 */

import { STACK_SLOTS } from "../../language/bytecode/program.ts";

/** A byte address in linear memory. Nothing lives at 0. */
export type Address = number;

/** The address of one value: a register, a constant, a global, a list's item. */
export type Slot = Address;

export const SLOT_BYTES = 8;

/** 32-bit words that both engines read and write. */
export enum Control {
  /** The instructions left in this slice of the budget. */
  Fuel = 8,
  IsCollectionDue = 12,
  /** Where the next remembered slot goes. */
  RememberedEnd = 16,
  /** The open upvalue that is highest on the stack. */
  OpenUpvalues = 20,
  /** The base of the running frame, or 0. */
  Frame = 24,
  HashSeed = 28,
  /** Why compiled code last handed over to the interpreter. */
  ExitReason = 32,
  /** The base of the frame that compiled code recorded last, as it handed over. */
  RecordedFrame = 36,
  /** The cell of the Error that compiled code is throwing. It is not a root. */
  Thrown = 40,
  /** How many calls have reached dropped code, and been passed on to its replacement. */
  Forwards = 44,
  /** The queue of a channel in which the running task must wait, and its `ChannelWait`. */
  WaitQueue = 48,
  WaitKind = 52,
}

/** Carries a result from a callee or a built-in to its destination. It is not a root. */
export const RESULT: Slot = 64;

/** For a value that is made and used within one operation. It is not a root. */
export const SCRATCH: Slot = 72;

/** A cursor and a limit for each arena. */
export const ARENA_RUNS: Address = 128;

/** For compiled code: by the size of a small block, in granules, the index of its arena. */
export const BLOCK_ARENAS: Address = 768;
export const LARGEST_TABLED_BLOCK = 2048;

/** Room for compiled code to lay out two short texts. */
export const TEXT_SCRATCH: Address = 960;

export const STACK_START: Address = 1024;
export const STACK_END: Address = STACK_START + STACK_SLOTS * SLOT_BYTES;

// A call arranges its arguments before the callee checks for room, so the stack has a margin.
const STACK_SPAN = STACK_SLOTS * SLOT_BYTES + 64;

/** A frame's record lies at these distances from its base, so that finding it costs nothing. */
export enum FrameField {
  Closure = STACK_SPAN,
  /** The instruction that is running. In a caller's frame, that is the call instruction. */
  Pc = STACK_SPAN + 4,
  Caller = 2 * STACK_SPAN,
}

export const PAGE_BYTES = 32_768;

export const REMEMBERED_START: Address = STACK_START + 3 * STACK_SPAN;
export const HEAP_START: Address = 80 * PAGE_BYTES;
/** The size with which a memory starts. */
export const FIRST_MEMORY_BYTES = HEAP_START + 32 * PAGE_BYTES;
export const REMEMBERED_LIMIT: Address = HEAP_START;

/**
 * When the remembered slots reach this address, a collection is requested, well before they
 * overflow.
 */
export const REMEMBERED_HIGH: Address = REMEMBERED_START + 16 * PAGE_BYTES;

/** Addresses stay below 2^31, so that they are small integers to the JavaScript engine. */
export const MEMORY_LIMIT = 2 ** 31 - 2 * PAGE_BYTES;

/** Cells are multiples of 2^4 bytes, and each page starts with one mark byte for every 2^4. */
export const GRANULE_SHIFT = 4;
export const PAGE_HEADER_BYTES = PAGE_BYTES >> GRANULE_SHIFT;

/**
 * A page's own fields. They use the mark bytes that would cover the header, which needs no marks.
 */
export enum PageField {
  MarkedCells = 0,
  CellBytes = 4,
}
