/** Parses types, and the declarations that name them. */

import type * as ast from "./ast.ts";
import { parseNameOrPath } from "./atoms.ts";
import type { Cursor } from "./cursor.ts";

export const BASE_TYPES: readonly string[] = [
  "Int",
  "String",
  "Field",
  "Bool",
] satisfies ast.BaseType[];
export const VISIBILITIES = ["Public", "Witness"] as const;

/** A program holds the length of an array as a signed 32-bit number. */
const MAX_LENGTH = 0x7fff_ffffn;

/** `continues` says whether the `|` that is next belongs to the type. */
export function parseType(cursor: Cursor, continues = (): boolean => true): ast.TypeExpression {
  return cursor.nested(() => {
    const { start } = cursor.token;
    const options = [parseSuffixes(cursor, parsePrimary(cursor))];
    while (cursor.at("|") && continues()) {
      cursor.advance();
      options.push(parseSuffixes(cursor, parsePrimary(cursor)));
    }
    return options.length === 1
      ? options[0]
      : { kind: "unionType", options, start, end: cursor.end };
  });
}

function parseSuffixes(cursor: Cursor, inner: ast.TypeExpression): ast.TypeExpression {
  const { start } = inner;
  const length = cursor.token.startsLine && cursor.peek(1).kind !== "number"
    ? undefined
    : parseLength(cursor);
  if (length === undefined && !cursor.accept("?")) return inner;
  const type: ast.TypeExpression = length === undefined
    ? { kind: "optionalType", inner, start, end: cursor.end }
    : { kind: "listType", item: inner, length, start, end: cursor.end };
  return cursor.nested(() => parseSuffixes(cursor, type));
}

function parsePrimary(cursor: Cursor): ast.TypeExpression {
  const { start } = cursor.token;
  if (cursor.at("{")) {
    const fields = cursor.list("{", () => {
      const key = cursor.key();
      const isOptional = cursor.accept("?");
      cursor.expect(":", "`:` after the key");
      return { key, isOptional, type: parseType(cursor) };
    });
    return { kind: "recordType", fields, start, end: cursor.end };
  }
  if (cursor.at("(")) {
    const opener = cursor.advance();
    const type = parseType(cursor);
    cursor.close(opener);
    return type;
  }
  if (cursor.at("nil")) {
    throw cursor.expected("a type", { suggestion: "the type of `nil` is `Nil`" });
  }
  const name = parseNameOrPath(cursor, "a type");
  if (!cursor.at("<")) return name;
  if (name.kind !== "name" || name.text !== "List") {
    throw cursor.fail(cursor.token, "only `List` takes a type between `<` and `>`");
  }
  cursor.advance();
  const item = parseType(cursor);
  cursor.expect(">");
  return { kind: "listType", item, start, end: cursor.end };
}

export function parseLength(cursor: Cursor): number | undefined {
  if (!cursor.at("[")) return undefined;
  const opener = cursor.advance();
  const { value } = cursor.token;
  if (value?.kind !== "int") throw cursor.expected("a length in digits");
  if (value.value > MAX_LENGTH) {
    throw cursor.fail(cursor.token, `this length is too large: the limit is ${MAX_LENGTH}`);
  }
  cursor.advance();
  cursor.close(opener);
  return Number(value.value);
}

/** Reads `: Type`, or with another `mark` `-> Type`, if it is there. */
export function parseAnnotation(
  cursor: Cursor,
  mark: ":" | "->" = ":",
): ast.TypeAnnotation | undefined {
  if (!cursor.accept(mark)) return undefined;
  const { start } = cursor.token;
  const visibility = VISIBILITIES.find((word) => cursor.atName(word));
  if (visibility) cursor.advance();
  // After `Public`, a name on a later line starts the next statement.
  if (visibility && !(cursor.at("name") && (!cursor.token.startsLine || isBaseTypeNext(cursor)))) {
    return { visibility, length: parseLength(cursor), start, end: cursor.end };
  }
  const type = parseType(cursor);
  const annotation = { visibility, type, ...baseOf(type), start, end: cursor.end };
  if (visibility) checkInputType(cursor, annotation);
  return annotation;
}

function isBaseTypeNext(cursor: Cursor): boolean {
  return BASE_TYPES.includes(cursor.token.text) && cursor.peek(1).kind !== "::";
}

function baseOf(type: ast.TypeExpression): Pick<ast.TypeAnnotation, "base" | "length"> {
  const length = type.kind === "listType" ? type.length : undefined;
  const name = type.kind === "listType" && length !== undefined ? type.item : type;
  if (name.kind !== "name" || !BASE_TYPES.includes(name.text)) return {};
  return { base: name.text as ast.BaseType, length };
}

export function checkInputType(cursor: Cursor, annotation: ast.TypeAnnotation): void {
  const { type, base } = annotation;
  if (!type || base === "Field" || base === "Bool") return;
  const { reporter } = cursor;
  const written = base ?? reporter.source.text.slice(type.start, type.end);
  const details = base ? {} : reporter.didYouMean(written, ["Field", "Bool", ...VISIBILITIES]);
  const message = `an input of a circuit is a \`Field\` or a \`Bool\`, not \`${written}\``;
  cursor.fail(annotation, message, details);
}

export function isTypeDeclarationNext(cursor: Cursor): boolean {
  if (cursor.peek(1).kind !== "name") return false;
  return cursor.atKeyword("enum") || (cursor.atKeyword("type") && cursor.peek(2).kind === "=");
}

export function parseTypeDeclaration(cursor: Cursor): ast.TypeDeclaration {
  const { text, start } = cursor.advance();
  const name = cursor.binding("the type's name");
  if (text === "type") {
    cursor.expect("=");
    return { kind: "typeAlias", name, type: parseType(cursor), start, end: cursor.end };
  }
  const cases = cursor.clauses(() => ({
    name: cursor.name("a case's name"),
    fields: cursor.at("(") ? cursor.list("(", () => cursor.word("a name for the value")) : [],
  }));
  return { kind: "enum", name, cases, start, end: cursor.end };
}
