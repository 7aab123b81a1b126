/** Values as `print` shows them. */

import { readExactInt, readInt } from "../memory/ints.ts";
import { keyAt, usedPositions } from "../memory/key_tables.ts";
import type { Address, Slot } from "../memory/layout.ts";
import { itemOf, listLength } from "../memory/lists.ts";
import { keysOf, valueAt } from "../memory/maps.ts";
import { checkStringLength, readString } from "../memory/strings.ts";
import { cellOf, lowWord, Tag, tagOf } from "../memory/value.ts";
import { readBigInt, readField, widthOf } from "../memory/wide_numbers.ts";
import { routineOfClosure } from "./frames.ts";
import type { Machine } from "./machine.ts";

export function display(vm: Machine, value: Slot): string {
  const tag = tagOf(vm.heap, value);
  return tag === Tag.List || tag === Tag.Map
    ? new Printer(vm).print(value)
    : displayAtom(vm, value);
}

const BRIEF_LENGTH = 100;

/** For a message: cut short, and with a string in quotes. */
export function displayBriefly(vm: Machine, value: Slot): string {
  const text = new Printer(vm, BRIEF_LENGTH).print(value);
  const brief = text.length > BRIEF_LENGTH ? `${text.slice(0, BRIEF_LENGTH)}...` : text;
  return tagOf(vm.heap, value) === Tag.String ? JSON.stringify(brief) : brief;
}

function displayAtom(vm: Machine, value: Slot): string {
  const { heap } = vm;
  const tag = tagOf(heap, value);
  switch (tag) {
    case Tag.Int: {
      const number = readInt(heap, value);
      return String(Number.isSafeInteger(number) ? number : readExactInt(heap, value));
    }
    case Tag.String:
      return readString(heap, value);
    case Tag.Field:
      return `Field(${readField(heap, value)})`;
    case Tag.BigInt:
      return `BigInt${widthOf(heap, value)}(0x${readBigInt(heap, value).toString(16)})`;
    case Tag.Native:
      return `<fn ${vm.builtins.natives[lowWord(heap, value)].name}>`;
    case Tag.Closure:
      return `<fn ${routineOfClosure(vm, cellOf(heap, value)).prototype.name || "anonymous"}>`;
    case Tag.Iterator:
      return "<iterator>";
    case Tag.Proof:
    case Tag.Foreign:
      return vm.foreignAt(value).toString();
    default:
      return Tag[tag].toLowerCase();
  }
}

/** Collects text in pieces, and holds it to the budget and the limits as it grows. */
export class TextBuilder {
  length = 0;
  #done = "";
  #pieces: string[] = [];

  constructor(private readonly vm: Machine) {}

  add(piece: string): void {
    const { heap } = this.vm;
    this.length += piece.length;
    checkStringLength(this.length);
    if (this.length > heap.limit) throw heap.limitFault();
    heap.meter.spend(1);
    if (this.#pieces.push(piece) === 4096) this.toString();
  }

  toString(): string {
    this.#done += this.#pieces.join("");
    this.#pieces = [];
    return this.#done;
  }
}

interface OpenContainer {
  readonly cell: Address;
  readonly isList: boolean;
  position: number;
  isEmpty: boolean;
}

/** Keeps its own stack of open containers, so that data may nest to any depth. */
class Printer {
  readonly #text: TextBuilder;
  readonly #open: OpenContainer[] = [];
  readonly #openCells = new Set<Address>();

  constructor(private readonly vm: Machine, private readonly stopAfter = Infinity) {
    this.#text = new TextBuilder(vm);
  }

  print(value: Slot): string {
    this.#begin(value);
    while (this.#open.length > 0 && this.#text.length <= this.stopAfter) {
      this.#advance(this.#open[this.#open.length - 1]);
    }
    return this.#text.toString();
  }

  #begin(value: Slot): void {
    const tag = tagOf(this.vm.heap, value);
    if (tag !== Tag.List && tag !== Tag.Map) return this.#text.add(displayAtom(this.vm, value));
    const cell = cellOf(this.vm.heap, value), isList = tag === Tag.List;
    if (this.#openCells.has(cell)) return this.#text.add(isList ? "[...]" : "{...}");
    this.#text.add(isList ? "[" : "{");
    this.#openCells.add(cell);
    this.#open.push({ cell, isList, position: 0, isEmpty: true });
  }

  #advance(container: OpenContainer): void {
    const { heap } = this.vm, { cell, isList } = container;
    const position = container.position++;
    if (position === (isList ? listLength(heap, cell) : usedPositions(heap, keysOf(heap, cell)))) {
      this.#open.pop();
      this.#openCells.delete(cell);
      return this.#text.add(isList ? "]" : "}");
    }
    const key = isList ? 0 : keyAt(keysOf(heap, cell), position);
    if (!isList && tagOf(heap, key) !== Tag.String) return;
    if (!container.isEmpty) this.#text.add(", ");
    container.isEmpty = false;
    if (!isList) this.#text.add(`${readString(heap, key)}: `);
    this.#begin(isList ? itemOf(heap, cell, position) : valueAt(heap, cell, position));
  }
}
