/** Resolves `Owner::member` and `alias.member`. */

import { INT_MAX, INT_MIN } from "../bytecode/program.ts";
import { ORDER } from "../field/scalar.ts";
import type * as ast from "../syntax/ast.ts";
import type { Module, Variable } from "./resolution.ts";
import type { Scopes } from "./scopes.ts";

/** Each static is a constant, or the name of a built-in. */
const STATICS: Readonly<Record<string, Readonly<Record<string, ast.LiteralValue | string>>>> = {
  Int: { MAX: { kind: "int", value: INT_MAX }, MIN: { kind: "int", value: INT_MIN } },
  Field: {
    ZERO: { kind: "field", value: 0n },
    ONE: { kind: "field", value: 1n },
    ORDER: { kind: "string", value: String(ORDER) },
  },
  BigInt: { from_bits: "from_bits" },
};

export function resolvePath(scopes: Scopes, path: ast.Path): void {
  const { owner, member } = path;
  const alias = findAlias(scopes, owner.text);
  if (!alias) return resolveStatic(scopes, path);
  scopes.touch(alias);
  scopes.resolution.variables.set(owner, alias);
  const variable = alias.module ? findExport(scopes, alias.module, member) : alias;
  if (variable) scopes.resolution.variables.set(path, variable);
}

/** Only an alias can stand before `::`, so no other variable hides one there. */
function findAlias(scopes: Scopes, text: string): Variable | undefined {
  const candidates = [scopes.findDeclared(text), scopes.aliases.get(text)?.variable];
  if (scopes.body.isDeferred) candidates.push(scopes.findAnnounced(text));
  return candidates.find((variable) => variable?.module || variable?.role === "unresolved");
}

function resolveStatic(scopes: Scopes, path: ast.Path): void {
  const { reporter, resolution } = scopes;
  const { owner, member } = path;
  if (!Object.hasOwn(STATICS, owner.text)) {
    if (scopes.findAnnounced(owner.text)?.module) return scopes.reportUndefined(owner);
    const owners = [...scopes.aliases.keys(), ...Object.keys(STATICS)];
    const message = `unknown type or module \`${owner.text}\``;
    return reporter.error(owner, message, reporter.didYouMean(owner.text, owners));
  }
  const members = STATICS[owner.text];
  const meaning = Object.hasOwn(members, member.text) ? members[member.text] : undefined;
  if (typeof meaning === "object") return void resolution.constants.set(path, meaning);
  const builtin = meaning && resolution.builtin(meaning);
  if (builtin) return void resolution.variables.set(path, builtin);
  const message = `unknown static member \`${owner.text}::${member.text}\``;
  reporter.error(member, message, reporter.didYouMean(member.text, Object.keys(members)));
}

/** The variable that a module exports under a name. Reports it when there is none. */
export function findExport(scopes: Scopes, module: Module, name: ast.Name): Variable | undefined {
  const variable = module.exports.get(name.text);
  if (variable) return variable;
  const { reporter } = scopes;
  const details = module.globals.has(name.text)
    ? { suggestion: `it is defined there, so add \`export { ${name.text} }\` to that file` }
    : reporter.didYouMean(name.text, module.exports.keys());
  const message = `module \`${module.reporter.source.path}\` does not export \`${name.text}\``;
  reporter.error(name, message, details);
}

/**
 * Binds the first link of `alias.name` or `alias.name(...)` to the export itself, and says whether
 * the chain is one of those. An alias is also a map, so reading a name that it lacks gives `nil`.
 */
export function bindAliasMember(scopes: Scopes, { head, links: [link] }: ast.Chain): boolean {
  if (head.kind !== "name" || (link.kind !== "member" && link.kind !== "method")) return false;
  const alias = scopes.find(head.text);
  if (!alias || (!alias.module && alias.role !== "unresolved")) return false;
  if (link.kind === "member" && !alias.module?.exports.has(link.name.text)) return false;
  scopes.lookUp(head);
  const variable = alias.module ? findExport(scopes, alias.module, link.name) : alias;
  if (variable) scopes.resolution.variables.set(link, variable);
  return true;
}

/** Binds a called name that the program does not define to a function that the host may have. */
export function bindHostCall(scopes: Scopes, { head, links: [link] }: ast.Chain): boolean {
  const { resolution } = scopes;
  if (!resolution.allowsHostCalls || head.kind !== "name" || link.kind !== "call") return false;
  if (scopes.find(head.text) || scopes.findAnnounced(head.text)) return false;
  resolution.variables.set(head, resolution.provided(head.text));
  return true;
}
