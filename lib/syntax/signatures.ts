/** Parses the parameters of functions and the inputs of circuits. */

import type { Input, Inputs, Name, Parameter, TypeAnnotation } from "./ast.ts";
import type { Cursor, Parser } from "./cursor.ts";
import { parseTarget } from "./patterns.ts";
import { isRequired } from "./queries.ts";
import { checkInputType, parseAnnotation, parseLength } from "./types.ts";

function parameterList<Item>(cursor: Cursor, item: () => Item): Item[] {
  const items = cursor.list("(", item);
  const last = cursor.peek(-2);
  if (last.kind === ",") cursor.fail(last, "a parameter list may not end in a comma");
  return items;
}

export function parseParameters(parser: Parser): Parameter[] {
  const parameters = parameterList(parser, () => parseParameter(parser));
  parameters.forEach((parameter, index) => {
    const before = parameters[index - 1];
    if (before?.mark === "rest") parser.fail(before.pattern, "the `...` parameter must come last");
    else if (before && !isRequired(before) && isRequired(parameter)) {
      parser.fail(parameter.pattern, "a required parameter cannot follow an optional one");
    }
  });
  return parameters;
}

function parseParameter(parser: Parser): Parameter {
  const isRest = parser.accept("...");
  const pattern = parseTarget(parser, "a parameter's name");
  const mark = isRest ? "rest" : parser.accept("?") ? "optional" : undefined;
  const type = parseAnnotation(parser);
  const fallback = !mark && parser.accept("=") ? parser.expression() : undefined;
  return { pattern, type, fallback, mark };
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
  const name = cursor.binding("an input's name");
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
