/**
 * The container of iden3's files: four letters, a version and a count, and then sections, each with
 * a 32-bit type and a 64-bit length. Numbers are little-endian.
 */

import { NUMBER_BYTES, numbersToBytes, readNumber, viewOf } from "../field/bytes.ts";
import { unreadable } from "./errors.ts";
import { concatBytes } from "./noble.ts";

export interface Format {
  readonly magic: string;
  readonly version: number;
}

export type Section = readonly [type: number, ...content: Uint8Array[]];

export function words(...values: number[]): Uint8Array {
  const bytes = new Uint8Array(4 * values.length), view = viewOf(bytes);
  values.forEach((value, at) => view.setUint32(4 * at, value, true));
  return bytes;
}

export function longWord(value: number): Uint8Array {
  return words(value % 2 ** 32, Math.floor(value / 2 ** 32));
}

/** How a file names a field: the size of an element, and the order. */
export function fieldHeader(order: bigint): Uint8Array {
  return concatBytes(words(NUMBER_BYTES), numbersToBytes([order]));
}

export function writeSections(
  { magic, version }: Format,
  sections: readonly Section[],
): Uint8Array {
  return concatBytes(
    new TextEncoder().encode(magic),
    words(version, sections.length),
    ...sections.flatMap(([type, ...content]) => [
      words(type),
      longWord(content.reduce((length, part) => length + part.length, 0)),
      ...content,
    ]),
  );
}

/** The content of each section, by type, as views of `bytes`. */
export function readSections(
  { magic, version }: Format,
  bytes: Uint8Array,
): Map<number, Uint8Array> {
  if (String.fromCharCode(...bytes.subarray(0, magic.length)) !== magic) {
    throw unreadable(`it does not start with the letters "${magic}"`);
  }
  const reader = new Reader(bytes.subarray(magic.length), "the file");
  const found = reader.word();
  if (found !== version) throw unreadable(`it has version ${found}, and only ${version} is known`);
  const sections = new Map<number, Uint8Array>();
  for (let left = reader.word(); left > 0; left--) {
    const type = reader.word(), length = reader.word() + reader.word() * 2 ** 32;
    if (sections.has(type)) throw unreadable(`it has section ${type} twice`);
    if (sections.size === MAX_SECTIONS) throw unreadable(`it has over ${MAX_SECTIONS} sections`);
    sections.set(type, reader.bytes(length));
  }
  return sections;
}

const MAX_SECTIONS = 256;

export class Reader {
  #rest: Uint8Array;

  constructor(bytes: Uint8Array, readonly name: string) {
    this.#rest = bytes;
  }

  bytes(length: number): Uint8Array {
    const rest = this.#rest;
    if (length > rest.length) {
      throw unreadable(
        `${this.name} is cut short: ${length} bytes are due, and ${rest.length} left`,
      );
    }
    this.#rest = rest.subarray(length);
    return rest.subarray(0, length);
  }

  word(): number {
    return viewOf(this.bytes(4)).getUint32(0, true);
  }

  /** Whether a `fieldHeader` of this order comes next. */
  isField(order: bigint): boolean {
    return this.word() === NUMBER_BYTES &&
      readNumber(viewOf(this.bytes(NUMBER_BYTES)), 0) === order;
  }
}
