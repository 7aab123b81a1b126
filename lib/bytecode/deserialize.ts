/** Reads our own format, which docs/bytecode.md lays out and serialize.ts writes. */

import type { ByteReader } from "./bytes.ts";
import {
  BIGINT_WIDTHS,
  CIRCUIT_FORMS,
  CONSTANT_KINDS,
  FIELD_BITS,
  INPUT_TYPES,
  NEWER_RELEASE,
  readContainer,
  Tag,
  VARIABLE_KINDS,
} from "./container.ts";
import { LoadError } from "./load_error.ts";
import { type DecodedProgram, type FunctionOffsets, noting, startFunction } from "./offsets.ts";
import type {
  BoolAnnotations,
  CircuitInfo,
  CircuitInput,
  Constant,
  LocalVariable,
  Position,
  Prototype,
} from "./program.ts";
import { readInstruction } from "./words.ts";

/** A prototype that later sections may still add to. */
type Draft = { -readonly [Key in keyof Prototype]: Prototype[Key] };

export function deserialize(bytes: Uint8Array): DecodedProgram {
  return new SectionsReader(bytes).read();
}

class SectionsReader {
  readonly #size: number;
  readonly #sections: ReadonlyMap<string, ByteReader>;
  readonly #strings: readonly string[];
  readonly #offsets = new Map<Prototype, FunctionOffsets>();

  constructor(bytes: Uint8Array) {
    this.#size = bytes.length;
    this.#sections = readContainer(bytes);
    this.#strings = this.#section(Tag.Strings, (reader) => reader.text(reader.varint()));
  }

  read(): DecodedProgram {
    const globals = this.#section(Tag.Globals, (reader) => ({
      name: this.#string(reader),
      isBuiltin: reader.flag("flag value"),
      isVisible: reader.flag("flag value"),
    }));
    const files = this.#section(Tag.Files, (reader) => ({ name: this.#string(reader) }));
    const functions = this.#section(Tag.Functions, (reader) => this.#function(reader));
    if (functions.length === 0) throw new LoadError("the file holds no code", this.#size);
    if (functions[0].arity > 0) {
      throw new LoadError(
        "the top-level code takes parameters",
        this.#offsets.get(functions[0])!.start,
      );
    }

    const attribute = <Key extends keyof Draft>(
      tag: string,
      key: Key,
      read: (reader: ByteReader) => Draft[Key],
    ): void => {
      this.#section(tag, (reader) => {
        reader.entry("function", "varint", functions)[key] = read(reader);
      });
    };
    attribute(Tag.Circuits, "circuit", (reader) => this.#circuit(reader));
    attribute(Tag.Bools, "bools", readBools);
    attribute(Tag.Positions, "positions", readPositions);
    attribute(Tag.Locals, "locals", (reader) => this.#locals(reader));

    const program = { main: functions[0], prototypes: functions.slice(1), globals, files };
    return { program, offsets: this.#offsets };
  }

  /** Every section is a list, and a missing one is an empty list. */
  #section<T>(tag: string, read: (reader: ByteReader) => T): T[] {
    const reader = this.#sections.get(tag);
    if (!reader) return [];
    const entries = reader.list(`entries of ${tag}`, "varint", () => read(reader));
    reader.expectEnd(`the entries of ${tag}`);
    return entries;
  }

  #string(reader: ByteReader): string {
    return reader.entry("string", "varint", this.#strings);
  }

  #function(reader: ByteReader): Draft {
    const offsets = startFunction(reader);
    const refuse = (op: number): never =>
      reader.fail(`unknown opcode ${op}: ${NEWER_RELEASE}`, offsets.code.at(-1));
    const constant = noting(offsets.constants, reader, () => this.#constant(reader));
    const instruction = noting(offsets.code, reader, () => readInstruction(reader, refuse));
    const prototype: Draft = {
      name: this.#string(reader),
      arity: reader.varint(),
      maxSlots: reader.varint(),
      file: reader.varint(),
      constants: reader.list("constants", "varint", constant),
      captures: reader.list("captures", "varint", () => ({
        isLocal: reader.flag("flag value"),
        index: reader.varint(),
        name: this.#string(reader),
      })),
      code: reader.list("instructions", "varint", instruction),
      positions: [],
      locals: [],
    };
    this.#offsets.set(prototype, offsets);
    return prototype;
  }

  #constant(reader: ByteReader): Constant {
    const kind = readChoice(reader, "kind of constant", CONSTANT_KINDS);
    switch (kind) {
      case "nil":
        return { kind };
      case "int":
        return { kind, value: reader.i64() };
      case "string":
        return { kind, value: this.#string(reader) };
      case "field":
        return { kind, value: reader.limbs(FIELD_BITS) };
      case "bigint": {
        const width = readChoice(reader, "BigInt width", BIGINT_WIDTHS);
        return { kind, width, value: reader.limbs(width) };
      }
      case "keys":
        return { kind, keys: reader.list("keys", "varint", () => this.#string(reader)) };
    }
  }

  #circuit(reader: ByteReader): CircuitInfo {
    return {
      form: readChoice(reader, "form of circuit", CIRCUIT_FORMS),
      source: this.#string(reader),
      inputs: reader.list("inputs", "varint", () => this.#input(reader)),
    };
  }

  #input(reader: ByteReader): CircuitInput {
    const input = {
      name: this.#string(reader),
      isPublic: reader.flag("flag value"),
      type: readChoice(reader, "type of input", INPUT_TYPES),
      variable: {
        kind: readChoice(reader, "kind of variable", VARIABLE_KINDS),
        index: reader.varint(),
      },
    };
    const length = reader.varint() - 1;
    return length < 0 ? input : { ...input, length };
  }

  #locals(reader: ByteReader): LocalVariable[] {
    return reader.list("locals", "varint", () => ({
      name: this.#string(reader),
      register: reader.varint(),
      from: reader.varint(),
      to: reader.varint(),
    }));
  }
}

/** Reads a byte that picks from a list which later releases may lengthen. */
function readChoice<T>(reader: ByteReader, what: string, choices: readonly T[]): T {
  const index = reader.u8();
  return choices[index] ??
    reader.fail(`unknown ${what} ${index}: ${NEWER_RELEASE}`, reader.offset - 1);
}

function readBools(reader: ByteReader): BoolAnnotations {
  return {
    parameters: reader.list("parameters", "varint", () => reader.varint()),
    result: reader.flag("flag value"),
  };
}

function readPositions(reader: ByteReader): Position[] {
  return reader.list("positions", "varint", () => ({
    line: reader.varint(),
    column: reader.varint(),
  }));
}
