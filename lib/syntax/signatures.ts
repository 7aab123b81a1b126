/** Parses types, parameters and the inputs of circuits. */

import type { BaseType, Input, Inputs, Name, Parameter, TypeAnnotation } from "./ast.ts";
import type { Cursor } from "./cursor.ts";

const BASE_TYPES: readonly string[] = ["Int", "String", "Field", "Bool"] satisfies BaseType[];
const VISIBILITIES = ["Public", "Witness"] as const;

/** A program holds the length of an array as a signed 32-bit number. */
const MAX_LENGTH = 0x7fff_ffffn;

export function parseType(cursor: Cursor): TypeAnnotation {
  const { start } = cursor.token;
  const visibility = VISIBILITIES.find((word) => cursor.atName(word));
  if (visibility) cursor.advance();
  // After `Public`, a name on a later line starts the next statement.
  const hasBase = !visibility ||
    (cursor.at("name") && (!cursor.token.startsLine || isBaseTypeNext(cursor)));
  const base = hasBase ? parseBaseType(cursor) : undefined;
  const length = parseLength(cursor);
  const type = { visibility, base, length, start, end: cursor.end };
  if (visibility) checkInputType(cursor, type);
  return type;
}

/** Reads `: Type` if it is there. */
export function parseAnnotation(cursor: Cursor): TypeAnnotation | undefined {
  return cursor.accept(":") ? parseType(cursor) : undefined;
}

function isBaseTypeNext(cursor: Cursor): boolean {
  return BASE_TYPES.includes(cursor.token.text) && cursor.peek(1).kind !== "::";
}

function parseBaseType(cursor: Cursor): BaseType {
  const name = cursor.word("a type");
  if (BASE_TYPES.includes(name.text)) return name.text as BaseType;
  throw cursor.fail(name, `unknown type \`${name.text}\``, {
    note:
      "the types are `Int`, `String`, `Field` and `Bool`, and for inputs `Public` and `Witness`",
    ...cursor.reporter.didYouMean(name.text, [...BASE_TYPES, ...VISIBILITIES]),
  });
}

function parseLength(cursor: Cursor): number | undefined {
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

function checkInputType(cursor: Cursor, type: TypeAnnotation): void {
  if (type.base === "Int" || type.base === "String") {
    cursor.fail(type, `an input of a circuit is a \`Field\` or a \`Bool\`, not \`${type.base}\``);
  }
}

function parameterList<Item>(cursor: Cursor, item: () => Item): Item[] {
  const items = cursor.list("(", item);
  const last = cursor.peek(-2);
  if (last.kind === ",") cursor.fail(last, "a parameter list may not end in a comma");
  return items;
}

export function parseParameters(cursor: Cursor): Parameter[] {
  return parameterList(cursor, () => ({
    name: cursor.name("a parameter's name"),
    type: parseAnnotation(cursor),
  }));
}

/** Reads `(a: Public, b: Witness Field[3])`, or the older `(public a)` and `(public: [a, b])`. */
export function parseInputList(cursor: Cursor): Input[] {
  return parameterList(cursor, () => {
    if (!cursor.at("public") && !cursor.at("witness")) return [parseInput(cursor)];
    const isPublic = cursor.advance().kind === "public";
    if (!cursor.accept(":")) return [parseInput(cursor, isPublic)];
    return cursor.list("[", () => parseInput(cursor, isPublic));
  }).flat();
}

/** Reads `public a, b` or `witness path[3]: Field`. */
export function parseInputs(cursor: Cursor): Inputs {
  const { kind, start } = cursor.advance();
  const inputs: Input[] = [];
  do inputs.push(parseInput(cursor, kind === "public")); while (cursor.accept(","));
  return { kind: "inputs", inputs, start, end: cursor.end };
}

/** `isPublic` is given when a word before the name has settled it. */
function parseInput(cursor: Cursor, isPublic?: boolean): Input {
  const name = cursor.name("an input's name");
  const length = parseLength(cursor);
  const type = parseAnnotation(cursor);
  if (type) checkInputType(cursor, type);
  if (length !== undefined && type?.length !== undefined && length !== type.length) {
    cursor.fail(type, `\`${name.text}\` is given two lengths: ${length} and ${type.length}`);
  }
  return {
    name,
    type,
    isPublic: settleVisibility(cursor, { name, type }, isPublic),
    length: length ?? type?.length,
    start: name.start,
    end: cursor.end,
  };
}

function settleVisibility(
  cursor: Cursor,
  { name, type }: { name: Name; type?: TypeAnnotation },
  isPublic?: boolean,
): boolean {
  if (!type?.visibility) {
    if (isPublic !== undefined) return isPublic;
    const base = type?.base ? ` ${type.base}` : "";
    cursor.fail(name, `the input \`${name.text}\` must be marked \`Public\` or \`Witness\``, {
      suggestion: `write \`${name.text}: Public${base}\` or \`${name.text}: Witness${base}\``,
    });
    return false;
  }
  if (isPublic === (type.visibility === "Witness")) {
    cursor.fail(type, `\`${name.text}\` cannot be both public and a witness`);
  }
  return type.visibility === "Public";
}
