/** Typed fragments of WebAssembly code, and their encoding as bytes. */

export type ValueType = "i32" | "i64" | "f64" | "v128";

export const TYPE_CODES = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b, void: 0x40 } as const;

/** Writes something whose bytes depend on where it stands in its function. */
export type Marker = (encoder: Encoder) => void;

export type Part = number | Marker | Code<ValueType | "void"> | readonly Part[];

/** Code that leaves one value of type `T` on the stack, or nothing when `T` is `void`. */
export class Code<T extends ValueType | "void"> {
  constructor(readonly type: T, readonly parts: readonly Part[]) {}
}

export type I32 = Code<"i32">;
export type I64 = Code<"i64">;
export type F64 = Code<"f64">;
export type V128 = Code<"v128">;

/** Statements nest freely, so that a function can return several of them, or none. */
export type Statement = Code<"void"> | readonly Statement[];

export function statement(...parts: Part[]): Statement {
  return new Code("void", parts);
}

/** Code that is made only if it is encoded, when its module is complete. It may declare no local. */
export function later(make: () => Statement): Statement {
  return statement((encoder) => encoder.write([make()]));
}

/** A branch target. Its depth is worked out when the code is encoded. */
export class Label {
  /** How many blocks are open within its own, or -1 outside it. */
  #level = -1;
  readonly open: Marker = (encoder) => this.#level = ++encoder.level;
  readonly close: Marker = (encoder) => {
    encoder.level--;
    this.#level = -1;
  };
  readonly depth: Marker = (encoder) => {
    if (this.#level < 0) throw new Error("A branch stands outside the block that it names");
    encoder.writeUnsigned(encoder.level - this.#level);
  };
}

/** A parameter or local variable. As code, it reads the variable. */
export class Local<T extends ValueType> extends Code<T> {
  constructor(type: T, index: number) {
    super(type, [0x20, immediate(index)]);
  }

  set(value: Code<T>): Statement {
    return new Code("void", [value, 0x21, this.parts[1]]);
  }

  /** Sets the variable, and evaluates to the new value. */
  tee(value: Code<T>): Code<T> {
    return new Code(this.type, [value, 0x22, this.parts[1]]);
  }
}

/** Declares a local variable of the function being written. It starts at zero. */
export type DeclareLocal = <T extends ValueType>(type: T) => Local<T>;

/** Unsigned LEB128. */
export function unsigned(value: number): number[] {
  const bytes = [];
  for (; value > 0x7f; value >>>= 7) bytes.push(value & 0x7f | 0x80);
  bytes.push(value);
  return bytes;
}

/** Like `unsigned`, without an array for the usual single byte. */
export function immediate(value: number): Part {
  return value <= 0x7f ? value : unsigned(value);
}

/** Signed LEB128. A number must fit 32 bits. */
export function signed(value: bigint | number): number[] {
  const bytes = [];
  if (typeof value === "number") {
    for (; value < -0x40 || value >= 0x40; value >>= 7) bytes.push(value & 0x7f | 0x80);
    bytes.push(value & 0x7f);
    return bytes;
  }
  for (; value < -0x40n || value >= 0x40n; value >>= 7n) bytes.push(Number(value & 0x7fn) | 0x80);
  bytes.push(Number(value & 0x7fn));
  return bytes;
}

/** A function, whose index is known only once its module is complete. */
export interface Callee {
  index: number;
}

/** Encodes one function. */
export class Encoder {
  readonly bytes: number[] = [];
  /** The offsets of the branches that are seldom taken. */
  readonly unlikelyBranches: number[] = [];
  /** Where the index of each callee is to be written. */
  readonly calls: { readonly offset: number; readonly callee: Callee }[] = [];
  /** How many blocks are open. */
  level = 0;

  write(parts: readonly Part[]): void {
    const { bytes } = this;
    for (let at = 0; at < parts.length; at++) {
      const part = parts[at];
      if (typeof part === "number") bytes.push(part);
      else if (typeof part === "function") part(this);
      else this.write("parts" in part ? part.parts : part);
    }
  }

  writeUnsigned(value: number): void {
    for (; value > 0x7f; value >>>= 7) this.bytes.push(value & 0x7f | 0x80);
    this.bytes.push(value);
  }

  /** Leaves three bytes for an index. LEB128 allows such padding. */
  writeCallee(callee: Callee): void {
    this.calls.push({ offset: this.bytes.length, callee });
    this.bytes.push(0, 0, 0);
  }

  fillInCallees(): void {
    for (let at = 0; at < this.calls.length; at++) {
      const { offset, callee: { index } } = this.calls[at];
      this.bytes[offset] = index & 0x7f | 0x80;
      this.bytes[offset + 1] = index >> 7 & 0x7f | 0x80;
      this.bytes[offset + 2] = index >> 14;
    }
  }
}
