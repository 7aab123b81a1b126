/** Compiles one entry after another, into a program that grows. */

import type { Global, Program, SourceFile } from "../bytecode/program.ts";
import type * as ast from "../syntax/ast.ts";
import type { Diagnostic } from "../../support/text/diagnostic.ts";
import { parse } from "../syntax/parser.ts";
import { declaredInputs, importedNames, isImport, topLevelNames } from "../syntax/queries.ts";
import type { Reporter } from "../syntax/reporter.ts";
import type { Source } from "../../support/text/source.ts";
import { throwOnErrors } from "./compile.ts";
import { Unit } from "./emitter.ts";
import { describeFile, describeGlobal, generateEntry } from "./codegen.ts";
import { type CompileOptions, Loader } from "./loader.ts";
import type { Module, Resolution, Variable } from "./resolution.ts";

export interface Entry {
  /** The functions that the entry adds. The last is its top-level code. */
  readonly prototypes: readonly number[];
  readonly warnings: readonly Diagnostic[];
  /** Makes the names that the entry defined before it stopped visible to later entries. */
  adopt(isDefined: (slot: number) => boolean): void;
}

/**
 * These warnings are dropped, since a later entry may yet assign the variable, or use the import.
 */
const PREMATURE_WARNINGS = ["W002", "W005"];

/**
 * The name of a hidden global that is defined after each import, to show that the import has run.
 */
const IMPORT_MARKER = "(imported)";

export class Session {
  readonly program: Program;
  /** What each top-level name means now. */
  readonly names = new Map<string, Variable>();
  /** The names that functions use, and that nothing has defined yet. */
  readonly #awaited = new Map<string, Variable>();
  readonly #loader: Loader;
  readonly #unit: Unit;
  readonly #globals: Global[] = [];
  readonly #files: SourceFile[] = [];
  readonly #sources = new Map<string, Source>();
  readonly #undescribed: Iterator<Variable>;
  /** The files from this number on may not have run, so an import must load them afresh. */
  #firstUnsure = Infinity;

  constructor(options: CompileOptions) {
    this.#loader = new Loader(options);
    this.#unit = new Unit(this.resolution);
    this.#undescribed = this.#unit.slots.keys();
    const nothing = { constants: [], captures: [], code: [], positions: [], locals: [] };
    this.program = {
      main: { name: "main", arity: 0, maxSlots: 1, file: 0, ...nothing },
      prototypes: this.#unit.prototypes,
      globals: this.#globals,
      files: this.#files,
      aliases: this.resolution.aliases,
    };
  }

  get resolution(): Resolution {
    return this.#loader.resolution;
  }

  /** Whether a word is a name here, and so no soft keyword. */
  readonly isBound = (word: string): boolean =>
    this.names.has(word) || this.resolution.isBuiltin(word);

  slotOf(global: Variable): number {
    return this.#unit.slotOf(global);
  }

  sourceOf(file: string): Source | undefined {
    return this.#sources.get(file);
  }

  /** Throws `CompileError`. */
  compile(name: string, text: string): Entry {
    const loader = this.#loader, before = new Map<string, Variable | undefined>();
    loader.forgetFrom(this.#firstUnsure);
    this.#firstUnsure = loader.modules.length;
    const read = (reporter: Reporter): ast.Statement[] => {
      const statements = this.#read(reporter);
      for (const { text } of statements.flatMap(topLevelNames)) {
        before.set(text, this.names.get(text));
      }
      return statements;
    };
    try {
      const module = loader.loadNext(name, text, read, this.names, this.#awaited);
      throwOnErrors(loader.diagnostics);
      return this.#generate(module!);
    } finally {
      for (const [text, variable] of before) {
        if (variable) this.names.set(text, variable);
        else this.names.delete(text);
      }
    }
  }

  #read(reporter: Reporter): ast.Statement[] {
    const { statements } = parse(reporter, this.isBound);
    const [input] = declaredInputs(statements);
    if (input) {
      reporter.error(input.name, "inputs cannot be declared here", {
        suggestion: "declare them in a `prove` block, or as the parameters of a `circuit`",
      });
    }
    return statements.flatMap((node) => [node, ...isImport(node) ? this.#importMarkers(node) : []]);
  }

  /**
   * The markers that follow an import. Each imported name that earlier code already uses is copied
   * by one too.
   */
  #importMarkers(node: ast.Import): ast.Let[] {
    const span = { start: node.start, end: node.end };
    const awaited = importedNames(node).filter(({ text }) => this.#awaited.has(text));
    const nil: ast.Literal = { kind: "literal", value: { kind: "nil" }, ...span };
    return [nil, ...awaited].map((value) => {
      const name = { kind: "name", text: IMPORT_MARKER, ...span } as const;
      return { kind: "let", name, isMutable: false, value: { ...value }, ...span };
    });
  }

  #generate(module: Module): Entry {
    const unit = this.#unit, first = unit.prototypes.length;
    const fulfilled = this.#planSlots(module);
    generateEntry(unit, module);
    while (this.#globals.length < unit.slots.size) {
      this.#globals.push(describeGlobal(this.#undescribed.next().value, module));
    }
    for (const loaded of this.#loader.modules.slice(this.#files.length)) {
      this.#files.push(describeFile(loaded));
      this.#sources.set(loaded.path, loaded.reporter.source);
    }
    const { diagnostics } = this.#loader;
    throwOnErrors(diagnostics);
    return {
      prototypes: Array.from({ length: unit.prototypes.length - first }, (_, at) => first + at),
      warnings: diagnostics.filter(({ code, spans }) =>
        !PREMATURE_WARNINGS.includes(code!) || spans[0].fileName !== module.path
      ),
      adopt: (isDefined) => {
        const hasValue = (variable: Variable): boolean => isDefined(unit.slotOf(variable));
        this.#adopt(module, hasValue);
        for (const [text, variable] of fulfilled) {
          if (hasValue(variable)) this.#awaited.delete(text);
        }
      },
    };
  }

  /**
   * Gives each name that earlier code already uses the slot of its first definition, and returns
   * those names.
   */
  #planSlots({ statements }: Module): Map<string, Variable> {
    const fulfilled = new Map<string, Variable>();
    for (const node of statements) {
      for (const name of topLevelNames(node)) {
        const variable = this.resolution.variableOf(name);
        // A later entry may use an alias as a value.
        variable.isRead = true;
        const { text } = isMarker(node) && node.value.kind === "name" ? node.value : name;
        const awaited = this.#awaited.get(text);
        if (!awaited || fulfilled.has(text) || isImport(node) || variable.role === "type") continue;
        this.#unit.slots.set(variable, this.slotOf(awaited));
        fulfilled.set(text, variable);
      }
    }
    return fulfilled;
  }

  #adopt({ statements, file }: Module, hasValue: (variable: Variable) => boolean): void {
    const { resolution } = this;
    this.#firstUnsure = Infinity;
    statements.forEach((node, at) => {
      if (isMarker(node)) return;
      if (
        isImport(node) && !hasValue(resolution.variableOf(topLevelNames(statements[at + 1])[0]))
      ) {
        const imported = resolution.imports.get(node)!.file;
        if (imported > file) this.#firstUnsure = Math.min(this.#firstUnsure, imported);
        return;
      }
      for (const name of topLevelNames(node)) {
        const variable = resolution.variableOf(name);
        const isKept = isImport(node) || variable.role === "type" || hasValue(variable);
        if (isKept) this.names.set(name.text, variable);
      }
    });
  }
}

function isMarker(node: ast.Statement): node is ast.Let {
  return node.kind === "let" && node.name.text === IMPORT_MARKER;
}
