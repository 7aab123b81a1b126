/** Finds, parses and resolves the files of a program, each once. */

import { STANDARD_PREFIX, standardMemberName } from "../bytecode/standard_modules.ts";
import type { Import, Statement, Text } from "../syntax/ast.ts";
import { declaredInputs } from "../syntax/queries.ts";
import { EncodingError } from "../../support/text/decode.ts";
import { type Diagnostic, type DiagnosticSpan, pointSpan } from "../../support/text/diagnostic.ts";
import { parse } from "../syntax/parser.ts";
import { Reporter } from "../syntax/reporter.ts";
import { Source } from "../../support/text/source.ts";
import { fileNameOf, pathFrom } from "../../support/text/import_paths.ts";
import type { CircomFile, CircomLibrary, FindCircom } from "./circom_imports.ts";
import { Module, Resolution, Variable } from "./resolution.ts";
import { resolveModule } from "./resolve_module.ts";

/** How long a chain of imports may be. Loading recurses this far. */
export const MAX_IMPORT_DEPTH = 128;

/**
 * The longest source file, in bytes, or in UTF-16 units for a string. The tables of its lines take
 * a few times as much memory.
 */
const MAX_SOURCE_LENGTH = 64 << 20;

export interface CompileOptions {
  /** The entry file's path, as diagnostics show it. */
  readonly name: string;
  /**
   * The names that are defined before the program starts. One such as `std:math.sqrt` is a member of
   * a standard module, which a program must import.
   */
  readonly builtins: ReadonlySet<string>;
  /**
   * Whether a name that is called but defined nowhere is taken for a function of the host, which
   * the VM looks for when the program runs. Otherwise it is an error.
   */
  readonly allowHostCalls?: boolean;
  /**
   * Reads an imported file. The path is normalised, and relative to the entry file's folder unless
   * the import wrote an absolute one. Gives `undefined` when there is no such file, and throws an
   * Error whose message is the cause when there is but it cannot be read.
   */
  readonly resolve?: (path: string) => string | Uint8Array | undefined;
  /**
   * Gives the same text for two paths that are one file, such as its real path. It takes the paths
   * that `resolve` does, and the entry file's name. Without an answer, the path is the identity.
   */
  readonly identify?: (path: string) => string | undefined;
  /** Without this, no Circom file can be imported. */
  readonly findCircom?: FindCircom;
}

export class Loader {
  readonly resolution: Resolution;
  /** The loaded modules, in the order of their `file` numbers. */
  readonly modules: Module[] = [];
  /** Each file's diagnostics. An undecodable file has those but no reporter. */
  readonly #reports: Pick<Reporter, "diagnostics">[] = [];
  /** The modules by file identity. `undefined` marks a file whose errors have been reported. */
  readonly #loaded = new Map<string, Module | undefined>();
  /** The identities and shown paths of the files being resolved, the entry first. */
  readonly #importers = new Map<string, string>();
  readonly #standardModules = new Map<string, Module>();

  constructor(readonly options: CompileOptions) {
    this.resolution = new Resolution(options.builtins, options.allowHostCalls);
  }

  get diagnostics(): Diagnostic[] {
    return this.#reports.flatMap((report) => report.diagnostics);
  }

  /** `read` makes the entry's statements; by default they are the whole text, parsed. */
  loadEntry(content: string | Uint8Array, read?: ReadStatements): void {
    const { name } = this.options;
    const path = fileNameOf(name);
    this.#load({ path, shown: name, identity: this.#identify(path) }, content, read);
  }

  /** Loads an entry of a session. From now on, `diagnostics` are those of this entry. */
  loadNext(
    name: string,
    text: string,
    read: ReadStatements,
    ...names: InheritedNames
  ): Module | undefined {
    this.#reports.length = 0;
    const module = this.#load({ path: name, shown: name, identity: name }, text, read, names);
    this.#loaded.delete(name);
    return module;
  }

  /** Makes an import read afresh the files from this number on, and those that had errors. */
  forgetFrom(file: number): void {
    for (const [identity, module] of this.#loaded) {
      if (!module || module.file >= file) this.#loaded.delete(identity);
    }
  }

  #identify(path: string): string {
    try {
      return this.options.identify?.(path) ?? path;
    } catch {
      // Reading the file fails next, and that error names the cause.
      return path;
    }
  }

  #load(
    file: FileNames,
    content: string | Uint8Array,
    read?: ReadStatements,
    names: InheritedNames = [],
  ): Module | undefined {
    this.#loaded.set(file.identity, undefined);
    const reporter = this.#open(file.shown, content);
    if (!reporter) return undefined;
    const statements = read?.(reporter) ??
      parse(reporter, (name) => this.options.builtins.has(name)).statements;
    // A tree that lacks the statements that did not parse would give false errors about names.
    if (reporter.hasErrors) return undefined;
    const inputs = declaredInputs(statements);
    const module = new Module(
      file.path,
      this.modules.length,
      reporter,
      statements,
      inputs,
      ...names,
    );
    this.modules.push(module);
    this.#importers.set(file.identity, file.shown);
    resolveModule(module, this.resolution, (node) => this.#import(module, node));
    this.#importers.delete(file.identity);
    this.#loaded.set(file.identity, module);
    return module;
  }

  #open(shown: string, content: string | Uint8Array): Reporter | undefined {
    if (content.length > MAX_SOURCE_LENGTH) {
      const message = `the file is too large: the limit is ${MAX_SOURCE_LENGTH >> 20} MiB`;
      return void this.#refuseFile(message, pointSpan(shown, 1, 1));
    }
    try {
      const reporter = new Reporter(new Source(shown, content));
      this.#reports.push(reporter);
      return reporter;
    } catch (error) {
      if (!(error instanceof EncodingError)) throw error;
      this.#refuseFile(error.message, pointSpan(shown, error.line, error.column));
    }
  }

  #refuseFile(message: string, span: DiagnosticSpan): void {
    this.#reports.push({
      diagnostics: [{ level: "error", message, spans: [span], notes: [], suggestions: [] }],
    });
  }

  #import(importer: Module, node: Import): Module | undefined {
    const written = node.path;
    const refuse = (message: string): undefined => void importer.reporter.error(written, message);
    if (written.text.startsWith(STANDARD_PREFIX)) return this.#importStandard(importer, written);
    const path = pathFrom(importer.path, written.text);
    const shown = pathFrom(this.options.name, path);
    if (/\.circom$/i.test(path)) return this.#importCircom(importer, node, shown);
    if (!/\.ach$/i.test(path)) {
      return refuse(
        `cannot import \`${written.text}\`: only \`.ach\` and \`.circom\` files can be imported`,
      );
    }
    const identity = this.#identify(path);
    if (this.#importers.has(identity)) return refuse(`circular import: ${this.#cycle(identity)}`);
    if (this.#loaded.has(identity)) return this.#loaded.get(identity);
    if (this.#importers.size > MAX_IMPORT_DEPTH) {
      return refuse(`imports are nested too deeply: the limit is ${MAX_IMPORT_DEPTH} levels`);
    }
    let content: string | Uint8Array | undefined;
    try {
      content = this.options.resolve?.(path);
    } catch (error) {
      return refuse(
        `cannot import \`${shown}\`: ${error instanceof Error ? error.message : error}`,
      );
    }
    if (content === undefined) return refuse(`module not found: \`${shown}\``);
    return this.#load({ path, shown, identity }, content);
  }

  #importCircom(
    { reporter, path: importer }: Module,
    node: Import,
    shown: string,
  ): Module | undefined {
    const { path: written } = node, needsMain = node.kind === "importCircuit";
    let file: CircomFile | string;
    try {
      if (!this.options.findCircom) throw new Error("Circom files are out of reach here");
      file = this.options.findCircom(written.text, importer);
    } catch (error) {
      const cause = error instanceof Error ? error.message : error;
      return void reporter.error(written, `cannot import \`${written.text}\`: ${cause}`);
    }
    if (typeof file === "string") {
      const message = `module not found: \`${file ? written.text : shown}\``;
      return void reporter.error(written, message, { suggestion: file || undefined });
    }
    const path = needsMain ? `${file.path}#main` : file.path;
    if (this.#loaded.has(path)) return this.#loaded.get(path);
    this.#loaded.set(path, undefined);
    const library = file.load(needsMain);
    if ("level" in library) return void this.#reports.push({ diagnostics: [library] });
    const names = { path, shown: pathFrom(this.options.name, path), identity: path };
    return this.#loadCircom(names, library, needsMain);
  }

  /** The templates are the module's exports. For `import circuit`, it declares one circuit instead. */
  #loadCircom(file: FileNames, library: CircomLibrary, isCircuit: boolean): Module | undefined {
    const { bundle, text } = library;
    const templates = new Map(
      library.templates.map((name) => [name, new Variable(name, "function")]),
    );
    const module = isCircuit
      ? this.#load(file, text, undefined, [new Map(templates)])
      : this.#load(file, text, () => []);
    if (!module) return undefined;
    module.circom = { bundle, templates };
    if (!isCircuit) templates.forEach((variable, name) => module.exports.set(name, variable));
    return module;
  }

  #importStandard({ reporter }: Module, written: Text): Module | undefined {
    const path = written.text;
    const known = this.#standardModules.get(path);
    if (known) return known;
    const modules = this.resolution.standardMembers, members = modules.get(path);
    if (!members) {
      const paths = [...modules.keys()];
      return void reporter.error(written, `unknown standard module \`${path}\``, {
        note: `the standard modules are ${paths.join(", ")}`,
        ...reporter.didYouMean(path, paths),
      });
    }
    const module = new Module(path, -1, new Reporter(new Source(path, "")), [], []);
    for (const member of members) {
      module.exports.set(member, this.resolution.provided(standardMemberName(path, member)));
    }
    this.#standardModules.set(path, module);
    return module;
  }

  #cycle(identity: string): string {
    const first = [...this.#importers.keys()].indexOf(identity);
    const files = [...this.#importers.values()].slice(first);
    return [...files, files[0]].join(" -> ");
  }
}

interface FileNames {
  /** Relative to the entry file's folder. */
  readonly path: string;
  /** The path that diagnostics show, by which the user can open the file. */
  readonly shown: string;
  readonly identity: string;
}

type InheritedNames = [globals?: Map<string, Variable>, awaited?: Map<string, Variable>];

type ReadStatements = (reporter: Reporter) => readonly Statement[];
