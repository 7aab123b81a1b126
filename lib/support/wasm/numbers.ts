/** Numeric and memory instructions. A plain number stands for a constant. */

import {
  Code,
  type F64,
  type I32,
  type I64,
  immediate,
  signed,
  type Statement,
  statement,
  type ValueType,
} from "./code.ts";

export type I32Like = I32 | number;
export type I64Like = I64 | bigint | number;

/** The same few constants make up most code, so each is encoded once, up to this many of a type. */
const MAX_KEPT_CONSTANTS = 4096;

const I32_CONSTANTS = new Map<number, I32>(), I64_CONSTANTS = new Map<number | bigint, I64>();

function keep<K, C>(constants: Map<K, C>, value: K, code: C): C {
  if (constants.size < MAX_KEPT_CONSTANTS) constants.set(value, code);
  return code;
}

function toI32(value: I32Like): I32 {
  if (typeof value !== "number") return value;
  return I32_CONSTANTS.get(value) ??
    keep(I32_CONSTANTS, value, new Code("i32", [0x41].concat(signed(value | 0))));
}

function toI64(value: I64Like): I64 {
  if (typeof value === "object") return value;
  return I64_CONSTANTS.get(value) ?? keep(I64_CONSTANTS, value, newI64(value));
}

function newI64(value: bigint | number): I64 {
  const isSmall = typeof value === "number" && (value | 0) === value;
  return new Code("i64", [0x42].concat(signed(isSmall ? value : BigInt.asIntN(64, BigInt(value)))));
}

type Unary<In, Out extends ValueType> = (a: In) => Code<Out>;
type Binary<In, Out extends ValueType> = (a: In, b: In) => Code<Out>;
type Load<T extends ValueType> = (address: I32Like, offset?: number) => Code<T>;
type Store<In> = (address: I32Like, value: In, offset?: number) => Statement;

type Comparison = "eq" | "ne" | "ltS" | "ltU" | "gtS" | "gtU" | "leS" | "leU" | "geS" | "geU";
type Operator =
  | "add"
  | "sub"
  | "mul"
  | "divS"
  | "divU"
  | "remS"
  | "remU"
  | "and"
  | "or"
  | "xor"
  | "shl"
  | "shrS"
  | "shrU"
  | "rotl"
  | "rotr";

type IntegerInstructions<In, T extends ValueType> =
  & Record<Comparison, Binary<In, "i32">>
  & Record<Operator, Binary<In, T>>
  & { const: Unary<In, T>; eqz: Unary<In, "i32">; clz: Unary<In, T>; ctz: Unary<In, T> };

/** The opcodes of both widths come in the same order, from `eqz` and from `clz`. */
function integerInstructions<In, T extends ValueType>(
  type: T,
  toCode: (value: In) => Code<T>,
  eqz: number,
  clz: number,
): IntegerInstructions<In, T> {
  const comparison = (step: number): Binary<In, "i32"> => (a, b) =>
    new Code("i32", [toCode(a), toCode(b), eqz + step]);
  const operator = (step: number): Binary<In, T> => (a, b) =>
    new Code(type, [toCode(a), toCode(b), clz + step]);
  return {
    const: toCode,
    eqz: (a) => new Code("i32", [toCode(a), eqz]),
    clz: (a) => new Code(type, [toCode(a), clz]),
    ctz: (a) => new Code(type, [toCode(a), clz + 1]),
    eq: comparison(1),
    ne: comparison(2),
    ltS: comparison(3),
    ltU: comparison(4),
    gtS: comparison(5),
    gtU: comparison(6),
    leS: comparison(7),
    leU: comparison(8),
    geS: comparison(9),
    geU: comparison(10),
    add: operator(3),
    sub: operator(4),
    mul: operator(5),
    divS: operator(6),
    divU: operator(7),
    remS: operator(8),
    remU: operator(9),
    and: operator(10),
    or: operator(11),
    xor: operator(12),
    shl: operator(13),
    shrS: operator(14),
    shrU: operator(15),
    rotl: operator(16),
    rotr: operator(17),
  };
}

// The alignment that follows a memory opcode is only a hint, and engines ignore it.
const ANY_ALIGNMENT = 0;

function load<T extends ValueType>(type: T, opcode: number): Load<T> {
  return (address, offset = 0) =>
    new Code(type, [toI32(address), opcode, ANY_ALIGNMENT, immediate(offset)]);
}

function store<In>(toCode: (value: In) => Code<ValueType>, opcode: number): Store<In> {
  return (address, value, offset = 0) =>
    statement(toI32(address), toCode(value), opcode, ANY_ALIGNMENT, immediate(offset));
}

export const i32 = {
  ...integerInstructions("i32", toI32, 0x45, 0x67),
  /** The low half of an i64. */
  wrap: (value: I64): I32 => new Code("i32", [value, 0xa7]),
  load: load("i32", 0x28),
  load8U: load("i32", 0x2d),
  load16U: load("i32", 0x2f),
  store: store(toI32, 0x36),
  store8: store(toI32, 0x3a),
};

export const i64 = {
  ...integerInstructions("i64", toI64, 0x50, 0x79),
  extendS: (value: I32): I64 => new Code("i64", [value, 0xac]),
  extendU: (value: I32): I64 => new Code("i64", [value, 0xad]),
  load: load("i64", 0x29),
  load8U: load("i64", 0x31),
  popcnt: (value: I64): I64 => new Code("i64", [value, 0x7b]),
  /** The bits of a double. */
  bitsOf: (value: F64): I64 => new Code("i64", [value, 0xbd]),
  /** Rounds toward zero, and saturates. */
  truncate: (value: F64): I64 => new Code("i64", [value, 0xfc, 0x06]),
  load32U: load("i64", 0x35),
  store: store(toI64, 0x37),
  store32: store(toI64, 0x3e),
};

type F64Like = F64 | number;

function toF64(value: F64Like): F64 {
  if (typeof value !== "number") return value;
  return new Code("f64", [0x44, [...new Uint8Array(Float64Array.of(value).buffer)]]);
}

function floatOperator<T extends ValueType>(type: T, opcode: number): Binary<F64Like, T> {
  return (a, b) => new Code(type, [toF64(a), toF64(b), opcode]);
}

function floatFunction(opcode: number): Unary<F64, "f64"> {
  return (a) => new Code("f64", [a, opcode]);
}

export const f64 = {
  const: toF64,
  eq: floatOperator("i32", 0x61),
  ne: floatOperator("i32", 0x62),
  lt: floatOperator("i32", 0x63),
  gt: floatOperator("i32", 0x64),
  le: floatOperator("i32", 0x65),
  ge: floatOperator("i32", 0x66),
  abs: floatFunction(0x99),
  neg: floatFunction(0x9a),
  ceil: floatFunction(0x9b),
  floor: floatFunction(0x9c),
  trunc: floatFunction(0x9d),
  sqrt: floatFunction(0x9f),
  add: floatOperator("f64", 0xa0),
  sub: floatOperator("f64", 0xa1),
  mul: floatOperator("f64", 0xa2),
  div: floatOperator("f64", 0xa3),
  min: floatOperator("f64", 0xa4),
  max: floatOperator("f64", 0xa5),
  convert: (value: I64): F64 => new Code("f64", [value, 0xb9]),
  fromBits: (bits: I64): F64 => new Code("f64", [bits, 0xbf]),
  load: load("f64", 0x2b),
  store: store(toF64, 0x39),
};

const IN_SECOND_MEMORY = [ANY_ALIGNMENT | 0x40, 1, 0];

export const secondMemory = {
  load64: (address: I32Like): I64 => new Code("i64", [toI32(address), 0x29, IN_SECOND_MEMORY]),
  store32: (address: I32Like, value: I32Like): Statement =>
    statement(toI32(address), toI32(value), 0x36, IN_SECOND_MEMORY),
  store64: (address: I32Like, value: I64): Statement =>
    statement(toI32(address), value, 0x37, IN_SECOND_MEMORY),
};

export const memory = {
  copy: (to: I32Like, from: I32Like, bytes: I32Like): Statement =>
    statement(toI32(to), toI32(from), toI32(bytes), 0xfc, 0x0a, 0, 0),
  fill: (to: I32Like, byte: I32Like, bytes: I32Like): Statement =>
    statement(toI32(to), toI32(byte), toI32(bytes), 0xfc, 0x0b, 0),
};
