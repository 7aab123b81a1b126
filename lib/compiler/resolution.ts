/** What the resolver learns about a program's names, which is all that code generation asks. */

import type * as ast from "../syntax/ast.ts";
import type { Reporter } from "../syntax/reporter.ts";

/** How a variable came to be. `unresolved` stands in for an import whose error is reported. */
export type Role =
  | "let"
  | "mut"
  | "function"
  | "parameter"
  | "loop"
  | "self" // a function expression's own name
  | "proof"
  | "input"
  | "import"
  | "builtin"
  | "unresolved";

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
  /** What each top-level name means at the end of the file. */
  readonly globals = new Map<string, Variable>();
  /** Whether running it may reach a top-level `return`, which ends the whole program. */
  mayEndProgram = false;

  /** `path` is relative to the entry file's folder, and `file` indexes `Program.files`. */
  constructor(
    readonly path: string,
    readonly file: number,
    readonly reporter: Reporter,
    readonly statements: readonly ast.Statement[],
    /** Not empty in a file that is one circuit, in the older form. */
    readonly inputs: readonly ast.Input[],
  ) {}
}

/** An input of a `prove` block, and the outer variables that it stands for. */
export interface BoundInput {
  readonly input: ast.Input;
  /** One, or with `list`, one for each element. */
  readonly variables: readonly Variable[];
  /** The body's own list of `path_0`, `path_1`, ..., when there is no outer `path`. */
  readonly list?: Variable;
}

export class Resolution {
  /** For every name, declared or used. A link is here when it picks an export from an alias. */
  readonly variables = new Map<ast.Expression | ast.Link, Variable>();
  /** Statics, and the literals whose meaning depends on their place. */
  readonly constants = new Map<ast.Expression, ast.LiteralValue>();
  /** Names like `path_0` that stand for an element of an array input. */
  readonly elements = new Map<ast.Name, { readonly array: Variable; readonly index: number }>();
  /** For a call with keywords, the parameter that each argument goes to. */
  readonly argumentPlaces = new Map<ast.Link, readonly number[]>();
  readonly proveInputs = new Map<ast.Prove, readonly BoundInput[]>();
  /** The declarations whose `Bool` or `Bool[n]` a circuit has to enforce. */
  readonly boolDeclarations = new Set<ast.Declaration>();
  readonly imports = new Map<ast.Import, Module>();
  /** The circuit that an `import circuit` takes from a file that declares it. */
  readonly importedCircuits = new Map<ast.Import, Variable>();
  readonly #builtins = new Map<string, Variable>();

  constructor(readonly builtinNames: ReadonlySet<string>, readonly allowsHostCalls = false) {}

  builtin(name: string): Variable | undefined {
    return this.builtinNames.has(name) ? this.provided(name) : undefined;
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
