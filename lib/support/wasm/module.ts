/** Assembles functions into a WebAssembly module that imports one memory. */

import {
  type Callee,
  Code,
  type DeclareLocal,
  Encoder,
  type I32,
  Local,
  type Marker,
  type Part,
  type Statement,
  TYPE_CODES,
  unsigned,
  type ValueType,
} from "./code.ts";

type Result = ValueType | "void";
type Parameters = readonly ValueType[];

export interface Signature<P extends Parameters, R extends Result> {
  readonly parameters: P;
  readonly result: R;
}

export function signature<const P extends Parameters, R extends Result>(
  parameters: P,
  result: R,
): Signature<P, R> {
  return { parameters, result };
}

type Arguments<P extends Parameters> = { [I in keyof P]: Code<P[I]> };
type Locals<P extends Parameters> = { [I in keyof P]: Local<P[I]> };

/** A function of the module. Calling it makes the code that calls it. */
export type Callable<P extends Parameters, R extends Result> = (...args: Arguments<P>) => Code<R>;

/** What a function's body is written with. */
export interface FunctionScope<P extends Parameters, R extends Result> {
  readonly parameters: Locals<P>;
  readonly local: DeclareLocal;
  /** The function itself, for recursion. */
  readonly self: Callable<P, R>;
}

/** A function that can be called before its body is written. */
export interface Declared<P extends Parameters, R extends Result> {
  readonly call: Callable<P, R>;
  define(write: (scope: FunctionScope<P, R>) => Statement): void;
}

interface Entry extends Callee {
  readonly type: Signature<Parameters, Result>;
  /** The name under which it is imported or exported. */
  readonly field: string | undefined;
  body?: Part;
}

export const WASM_PAGE_BYTES = 65_536;

const SECTION = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const KIND = { function: 0, table: 1, memory: 2 } as const;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 0x01, 0x00, 0x00, 0x00];
const FUNCTION_TYPE = 0x60, FUNCTION_REFERENCE = 0x70, NO_MINIMUM = [0, 0], END = 0x0b;
const NO_MAXIMUM = 0, SHARED_OF_ANY_SIZE = [3, 0, 0x80, 0x80, 0x04];
const UNREACHABLE = 0x00, CALL = 0x10, CALL_INDIRECT = 0x11;

const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const vector = (items: number[][]): number[] => unsigned(items.length).concat(...items);
const section = (id: number, content: number[]): number[] =>
  [id].concat(unsigned(content.length), content);

function name(text: string): number[] {
  const bytes = [text.length];
  for (let at = 0; at < text.length; at++) bytes.push(text.charCodeAt(at));
  return bytes;
}

const ENV = name("env"), BRANCH_HINTS = name("metadata.code.branch_hint");

export class ModuleBuilder {
  readonly #types = new Map<string, { index: number; bytes: number[] }>();
  readonly #imports: number[][] = [];
  readonly #definitions: Entry[] = [];

  /** Imports `env[field]`, if anything calls it. */
  importFunction<P extends Parameters, R extends Result>(
    field: string,
    type: Signature<P, R>,
  ): Callable<P, R> {
    return callable(type, { index: -1, type, field });
  }

  /** Imports `env.table`, whose functions all have one signature, and gives a way to call them. */
  importTable<P extends Parameters, R extends Result>(
    type: Signature<P, R>,
  ): (entry: I32, ...args: Arguments<P>) => Code<R> {
    this.#imports.push(ENV.concat(name("table"), KIND.table, FUNCTION_REFERENCE, NO_MINIMUM));
    const typeAndTable = [...unsigned(this.#typeIndex(type)), 0];
    return (entry, ...args) => new Code(type.result, [[args, entry], CALL_INDIRECT, typeAndTable]);
  }

  /** Imports `env[field]` as the second memory, which other threads can see. */
  importSharedMemory(field: string): void {
    this.#imports.push(ENV.concat(name(field), KIND.memory, SHARED_OF_ANY_SIZE));
  }

  /** Adds a function, and exports it if it has a name. A result is given with `returns`. */
  define<P extends Parameters, R extends Result>(
    type: Signature<P, R>,
    write: (scope: FunctionScope<P, R>) => Statement,
    exportAs?: string,
  ): Callable<P, R> {
    const { call, define } = this.declare(type, exportAs);
    define(write);
    return call;
  }

  declare<P extends Parameters, R extends Result>(
    type: Signature<P, R>,
    exportAs?: string,
  ): Declared<P, R> {
    const entry: Entry = { index: -1, type, field: exportAs, body: undefined };
    const call = callable(type, entry);
    this.#definitions.push(entry);
    function define(write: (scope: FunctionScope<P, R>) => Statement): void {
      const declared: number[][] = [];
      const body = write({
        parameters: type.parameters.map((kind, at) => new Local(kind, at)) as Locals<P>,
        local: (kind) =>
          new Local(kind, type.parameters.length + declared.push([1, TYPE_CODES[kind]]) - 1),
        self: call,
      });
      entry.body = [vector(declared), body, type.result === "void" ? [] : UNREACHABLE, END];
    }
    return { call, define };
  }

  /**
   * The memory must have `leastMemory` bytes. Where V8 checks bounds with instructions, as in Deno, it then
   * leaves out the checks of constant addresses below that size, and half of each other check.
   */
  toBytes(leastMemory = 0): Uint8Array<ArrayBuffer> {
    const definitions = this.#definitions, imported = new Set<Entry>();
    const encoders = definitions.map(({ body, field }) => {
      if (!body) throw new Error(`The function ${field ?? ""} was declared but not defined`);
      const encoder = new Encoder();
      encoder.write([body]);
      for (const call of encoder.calls) {
        if (!(call.callee as Entry).body) imported.add(call.callee as Entry);
      }
      return encoder;
    });
    // Imports are numbered first.
    [...imported, ...definitions].forEach((entry, index) => entry.index = index);
    for (const encoder of encoders) encoder.fillInCallees();

    const typeOf = ({ type }: Entry): number[] => unsigned(this.#typeIndex(type));
    const imports = [...imported]
      .map((entry) => ENV.concat(name(entry.field!), KIND.function, typeOf(entry)));
    const pages = Math.ceil(leastMemory / WASM_PAGE_BYTES);
    const memory = ENV.concat(name("memory"), KIND.memory, NO_MAXIMUM, unsigned(pages));
    const functions = definitions.map(typeOf);
    const exports = definitions.filter(({ field }) => field !== undefined)
      .map(({ field, index }) => name(field!).concat(KIND.function, unsigned(index)));
    const hints = encoders.map((encoder, at) => branchHints(definitions[at].index, encoder));
    return new Uint8Array(HEADER.concat(
      section(SECTION.type, vector([...this.#types.values()].map(({ bytes }) => bytes))),
      section(SECTION.import, vector([memory].concat(this.#imports, imports))),
      section(SECTION.function, vector(functions)),
      section(SECTION.export, vector(exports)),
      section(SECTION.custom, BRANCH_HINTS.concat(vector(hints))),
      section(SECTION.code, vector(encoders.map(({ bytes }) => sized(bytes)))),
    ));
  }

  /** Instantiate the result with `{ env: { memory, ...imports } }`. */
  compile(leastMemory?: number): WebAssembly.Module {
    return new WebAssembly.Module(this.toBytes(leastMemory));
  }

  #typeIndex({ parameters, result }: Signature<Parameters, Result>): number {
    const key = `${parameters}:${result}`;
    let type = this.#types.get(key);
    if (!type) {
      const results = result === "void" ? [] : [[TYPE_CODES[result]]];
      const inputs = parameters.map((kind) => [TYPE_CODES[kind]]);
      const bytes = [FUNCTION_TYPE].concat(vector(inputs), vector(results));
      this.#types.set(key, type = { index: this.#types.size, bytes });
    }
    return type.index;
  }
}

/** Each hint is an offset, its size of one byte, and a 0 for "not taken". */
function branchHints(functionIndex: number, { unlikelyBranches }: Encoder): number[] {
  const hints = new Encoder();
  hints.writeUnsigned(functionIndex);
  hints.writeUnsigned(unlikelyBranches.length);
  for (let at = 0; at < unlikelyBranches.length; at++) {
    hints.writeUnsigned(unlikelyBranches[at]);
    hints.bytes.push(1, 0);
  }
  return hints.bytes;
}

function callable<P extends Parameters, R extends Result>(
  type: Signature<P, R>,
  entry: Entry,
): Callable<P, R> {
  const index: Marker = (encoder) => encoder.writeCallee(entry);
  return (...args) => new Code(type.result, [args, CALL, index]);
}
