/** What the resolver learns about a program's names, which is all that code generation asks. */

import type { DerivedVariable, EnumCase, Type, TypeAlias } from "../bytecode/program.ts";
import { STANDARD_PREFIX, standardMembersIn } from "../bytecode/standard_modules.ts";
import type * as ast from "../syntax/ast.ts";
import type { Reporter } from "../syntax/reporter.ts";

/** How a variable came to be. `unresolved` stands in for an import whose error is reported. */
export type Role =
  | "let"
  | "mut"
  | "const"
  | "function"
  | "parameter"
  | "loop"
  | "pattern" // bound by an arm of a `match`
  | "error" // bound by `catch`
  | "self" // a function expression's own name, or the word `self`
  | "type" // an enum or an alias, which has no value
  | "hidden" // made by the compiler
  | "proof"
  | "input"
  | "import"
  | "builtin"
  | "unresolved";

/** A run of `Resolution.reads`. */
export interface Reads {
  readonly from: number;
  readonly to: number;
}

export class Variable {
  isRead = false;
  /** Of a local: whether an inner function uses it. */
  isCaptured = false;
  /** Of a local: whether an inner function assigns it, so that any call may change it. */
  isAssignedByClosure = false;
  /** The offset of each assignment to it, ascending. */
  readonly assignments: number[] = [];
  /** The parameters' names, when it is known to hold a circuit. */
  circuit?: readonly string[];
  /** The module, when it is an alias of one. */
  module?: Module;
  /** The declared length, when it is an array input of a circuit. */
  length?: number;
  /** Its value, when that is an Int that may be the length in a type. */
  knownInt?: bigint;
  /** Its value as written, when it is declared with `let`. */
  initializer?: ast.Expression;
  /** The function, when it is declared with `fn`. */
  function?: ast.FunctionLiteral;
  /** Whether it is a public parameter of a circuit. */
  isPublic = false;
  /** The reads from which its values are computed, in the order of the source. */
  readonly sources: Reads[] = [];
  /** The declared type, which assignments are checked against. */
  annotation?: ast.TypeAnnotation;
  /** What it stands for, when its role is `type`. */
  type?: Type;
  /** The cases, when it is an enum. */
  cases?: ReadonlyMap<string, EnumCase>;
  /** Where it is declared, unless the language provides it. */
  declaration?: { readonly module: Module; readonly name: ast.Name };

  /** `depth` counts the functions around a local, the top-level code being 0. A global has none. */
  constructor(readonly name: string, readonly role: Role, readonly depth?: number) {}

  get isGlobal(): boolean {
    return this.depth === undefined;
  }
}

export class Module {
  readonly exports = new Map<string, Variable>();
  /** The circuits declared at top level. */
  readonly circuits: Variable[] = [];
  /** Whether running it may reach a top-level `return`, which ends the whole program. */
  mayEndProgram = false;
  /** The files that it imports. */
  readonly imports = new Set<Module>();
  isImported = false;
  /** Of a Circom file: its bundle, and the global that holds each template, by the template's name. */
  circom?: { readonly bundle: string; readonly templates: ReadonlyMap<string, Variable> };

  /** `path` is relative to the entry file's folder, and `file` indexes `Program.files`: -1 for a `std:` module, which has no code. */
  constructor(
    readonly path: string,
    readonly file: number,
    readonly reporter: Reporter,
    readonly statements: readonly ast.Statement[],
    /** Not empty in a file that is one circuit, in the older form. */
    readonly inputs: readonly ast.Input[],
    /** What each top-level name means at the end of the file. */
    readonly globals: Map<string, Variable> = new Map(),
    /** In an entry of a session, the names that functions use and a later entry may define. */
    readonly awaited?: Map<string, Variable>,
  ) {}
}

/** An input of a `prove` block, and the outer variables that it stands for. */
export interface BoundInput {
  readonly input: ast.Input;
  /** The outer variable, or with `list`, one variable for each element. */
  readonly variables: readonly Variable[];
  /** The body's own list of `path_0`, `path_1`, ..., when there is no outer `path`. */
  readonly list?: Variable;
}

/** The local that holds `self` in a function. */
export interface Self {
  readonly variable: Variable;
  /**
   * For an anonymous function, the enclosing function's `self`, which is used when no map calls it.
   */
  readonly outer?: Variable;
  /** The first use of `self` in the function. */
  readonly place: ast.Name;
}

export class Resolution {
  /**
   * The variable of every name, declared or used. A link is here when it picks an export from an
   * alias.
   */
  readonly variables = new Map<ast.Expression | ast.Link, Variable>();
  /** Statics, and the literals whose meaning depends on their place. */
  readonly constants = new Map<ast.Expression, ast.LiteralValue>();
  /** Names like `path_0` that stand for an element of an array input. */
  readonly elements = new Map<ast.Name, { readonly array: Variable; readonly index: number }>();
  /** For a call with keywords, the parameter that each argument goes to. */
  readonly argumentPlaces = new Map<ast.Link, readonly number[]>();
  /** The type of each input, with its aliases written out. `Any` leaves the shape open. */
  readonly inputTypes = new Map<ast.Input, Type>();
  /** The types of hints, and of the outputs of circuits that have some. */
  readonly wireTypes = new Map<ast.Hint | ast.Prove | ast.CircuitDeclaration, Type>();
  /** Every read of a variable, in the order of the source. */
  readonly reads: Variable[] = [];
  /** The reads, inside a circuit, of an outer variable whose declared type may ask for Bools. */
  readonly typedReads = new Set<ast.Name>();
  readonly derived = new Map<ast.Prove, readonly DerivedVariable[]>();
  readonly proveInputs = new Map<ast.Prove, readonly BoundInput[]>();
  /** The declarations whose `Bool` or `Bool[n]` a circuit has to enforce. */
  readonly boolDeclarations = new Set<ast.Declaration>();
  readonly imports = new Map<ast.Import, Module>();
  /** The circuit that an `import circuit` takes from a file that declares it. */
  readonly importedCircuits = new Map<ast.Import, Variable>();
  /** The names and paths, in expressions and in patterns, that stand for a case of an enum. */
  readonly cases = new Map<ast.Expression, EnumCase>();
  /** The meaning of each whole type that is written. */
  readonly types = new Map<ast.TypeExpression, Type>();
  readonly aliases: TypeAlias[] = [];
  /** The cases of each declared enum, whose id is its place here plus 1. */
  readonly enums: ReadonlyMap<string, EnumCase>[] = [];
  /** By the name of a case, the last enum to declare one so named. It serves suggestions. */
  readonly enumOfCase = new Map<string, string>();
  /** The simpler expression that a construct is compiled as. */
  readonly lowered = new Map<ast.Expression | ast.Statement, ast.Expression>();
  readonly selves = new Map<ast.FunctionLiteral, Self>();
  /** The built-ins that stand for functions which the host may have. */
  readonly hostCalls = new Set<Variable>();
  /** Lets an editor learn what is in reach where an undefined name stands. */
  onUndefined?: (name: ast.Name, inReach: ReadonlyMap<string, Variable | undefined>) => void;
  readonly #builtins = new Map<string, Variable>();
  #standardMembers: ReadonlyMap<string, readonly string[]> | undefined;

  /** `defined` has the names of built-ins, and those of the members of `std:` modules. */
  constructor(private readonly defined: ReadonlySet<string>, readonly allowsHostCalls = false) {}

  /** The built-ins that need no import. Most programs never ask for this list, or for the next. */
  get builtinNames(): string[] {
    return [...this.defined].filter((name) => !name.startsWith(STANDARD_PREFIX));
  }

  /** The names that each `std:` module exports, by its path. */
  get standardMembers(): ReadonlyMap<string, readonly string[]> {
    return this.#standardMembers ??= standardMembersIn(this.defined);
  }

  isBuiltin(name: string): boolean {
    return this.defined.has(name) && !name.startsWith(STANDARD_PREFIX);
  }

  /** An intrinsic, whose name starts with `%`, is always there. */
  builtin(name: string): Variable | undefined {
    return this.isBuiltin(name) || name.startsWith("%") ? this.provided(name) : undefined;
  }

  /** The global that the VM fills with whatever it has under this name. */
  provided(name: string): Variable {
    if (!this.#builtins.has(name)) this.#builtins.set(name, new Variable(name, "builtin"));
    return this.#builtins.get(name)!;
  }

  /** The variable of a name that resolved without error. */
  variableOf(node: ast.Name | ast.Path): Variable {
    return this.variables.get(node)!;
  }
}
