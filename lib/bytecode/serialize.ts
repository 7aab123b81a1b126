/** Writes our own format, which docs/bytecode.md lays out and deserialize.ts reads. */

import { ByteWriter, StringTable } from "./bytes.ts";
import {
  BIGINT_WIDTHS,
  CIRCUIT_FORMS,
  CONSTANT_KINDS,
  FIELD_BITS,
  INPUT_TYPES,
  type Section,
  Tag,
  VARIABLE_KINDS,
  writeContainer,
} from "./container.ts";
import type {
  BoolAnnotations,
  CircuitInfo,
  Constant,
  LocalVariable,
  Position,
  Program,
  Prototype,
} from "./program.ts";
import { writeInstruction } from "./words.ts";

/** The bytes of a verified program. Equal programs give equal bytes. */
export function serialize(program: Program): Uint8Array {
  const strings = new StringTable();
  const functions = [program.main, ...program.prototypes];

  function section<T>(tag: string, items: readonly T[], write: Write<T>): Section {
    const out = new SectionWriter(strings);
    out.list("varint", items, (item) => write(out, item));
    return [tag, out.finish()];
  }

  /** A section about some of the functions, which is left out when it is about none. */
  function attribute<T>(
    tag: string,
    pick: (prototype: Prototype) => T | undefined,
    write: Write<T>,
  ): Section[] {
    const entries = [...functions.map(pick).entries()].filter(([, value]) => value !== undefined);
    if (entries.length === 0) return [];
    return [section(tag, entries, (out, [index, value]) => {
      out.varint(index);
      write(out, value!);
    })];
  }

  const sections = [
    section(Tag.Globals, program.globals, (out, { name, isBuiltin, isVisible }) => {
      out.string(name);
      out.bytes([Number(isBuiltin), Number(isVisible)]);
    }),
    section(Tag.Functions, functions, writeFunction),
    ...attribute(Tag.Circuits, ({ circuit }) => circuit, writeCircuit),
    ...attribute(Tag.Bools, ({ bools }) => bools, writeBools),
    section(Tag.Files, program.files, (out, { name }) => out.string(name)),
    ...attribute(Tag.Positions, ({ positions }) => unlessEmpty(positions), writePositions),
    ...attribute(Tag.Locals, ({ locals }) => unlessEmpty(locals), writeLocals),
  ];
  const stringSection = section(Tag.Strings, strings.strings, (out, s) => out.text("varint", s));
  return writeContainer([stringSection, ...sections]);
}

type Write<T> = (out: SectionWriter, item: T) => void;

class SectionWriter extends ByteWriter {
  constructor(private readonly strings: StringTable) {
    super();
  }

  string(text: string): void {
    this.varint(this.strings.indexOf(text));
  }

  varints(...values: number[]): void {
    for (const value of values) this.varint(value);
  }
}

function unlessEmpty<T>(items: readonly T[]): readonly T[] | undefined {
  return items.length > 0 ? items : undefined;
}

function writeFunction(out: SectionWriter, prototype: Prototype): void {
  out.string(prototype.name);
  out.varints(prototype.arity, prototype.maxSlots, prototype.file);
  out.list("varint", prototype.constants, (constant) => writeConstant(out, constant));
  out.list("varint", prototype.captures, ({ isLocal, index, name }) => {
    out.u8(Number(isLocal));
    out.varint(index);
    out.string(name);
  });
  out.list("varint", prototype.code, (instruction) => writeInstruction(out, instruction));
}

function writeConstant(out: SectionWriter, constant: Constant): void {
  out.u8(CONSTANT_KINDS.indexOf(constant.kind));
  switch (constant.kind) {
    case "nil":
      return;
    case "int":
      return out.limbs(constant.value, 64);
    case "string":
      return out.string(constant.value);
    case "field":
      return out.limbs(constant.value, FIELD_BITS);
    case "bigint":
      out.u8(BIGINT_WIDTHS.indexOf(constant.width));
      return out.limbs(constant.value, constant.width);
    case "keys":
      return out.list("varint", constant.keys, (key) => out.string(key));
    default:
      return constant satisfies never;
  }
}

function writeCircuit(out: SectionWriter, { form, source, inputs }: CircuitInfo): void {
  out.u8(CIRCUIT_FORMS.indexOf(form));
  out.string(source);
  out.list("varint", inputs, ({ name, isPublic, type, length, variable }) => {
    out.string(name);
    out.bytes([Number(isPublic), INPUT_TYPES.indexOf(type), VARIABLE_KINDS.indexOf(variable.kind)]);
    out.varints(variable.index, length === undefined ? 0 : length + 1);
  });
}

function writeBools(out: SectionWriter, { parameters, result }: BoolAnnotations): void {
  out.list("varint", parameters, (index) => out.varint(index));
  out.u8(Number(result));
}

function writePositions(out: SectionWriter, positions: readonly Position[]): void {
  out.list("varint", positions, ({ line, column }) => out.varints(line, column));
}

function writeLocals(out: SectionWriter, locals: readonly LocalVariable[]): void {
  out.list("varint", locals, ({ name, register, from, to }) => {
    out.string(name);
    out.varints(register, from, to);
  });
}
