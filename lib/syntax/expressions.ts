/** Parses expressions, by precedence climbing. */

import type * as ast from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { parseInputList, parseParameters, parseType } from "./signatures.ts";
import { isWord, type Token, type TokenKind } from "./token.ts";

/** Expressions hold blocks and blocks hold expressions; this keeps the imports one-way. */
export interface Parser extends Cursor {
  block(): ast.Block;
}

enum Precedence {
  None,
  Or,
  And,
  Comparison,
  Sum,
  Product,
}

const PRECEDENCE: Readonly<Partial<Record<TokenKind, Precedence>>> = {
  "||": Precedence.Or,
  "&&": Precedence.And,
  "==": Precedence.Comparison,
  "!=": Precedence.Comparison,
  "<": Precedence.Comparison,
  "<=": Precedence.Comparison,
  ">": Precedence.Comparison,
  ">=": Precedence.Comparison,
  "+": Precedence.Sum,
  "-": Precedence.Sum,
  "*": Precedence.Product,
  "/": Precedence.Product,
  "%": Precedence.Product,
};

function precedenceOf(token: Token): Precedence {
  return PRECEDENCE[token.kind] ?? Precedence.None;
}

export function parseExpression(parser: Parser): ast.Expression {
  return parser.nested(() => parseTighterThan(parser, Precedence.None));
}

export function canStartExpression({ kind }: Token): boolean {
  return kind in ATOMS || kind === "-" || kind === "!";
}

function parseTighterThan(parser: Parser, floor: Precedence): ast.Expression {
  let left = parseUnary(parser);
  while (precedenceOf(parser.token) > floor) {
    const isLogical = parser.at("&&") || parser.at("||");
    left = isLogical ? parseLogical(parser, left) : parseBinary(parser, left);
  }
  return left;
}

function parseLogical(parser: Parser, first: ast.Expression): ast.Logical {
  const operator = parser.at("&&") ? "&&" : "||";
  const precedence = precedenceOf(parser.token);
  const operands = [first];
  while (parser.accept(operator)) operands.push(parseTighterThan(parser, precedence));
  return { kind: "logical", operator, operands, start: first.start, end: parser.end };
}

function parseBinary(parser: Parser, first: ast.Expression): ast.Binary {
  const precedence = precedenceOf(parser.token);
  const steps: ast.Step<ast.BinaryOperator>[] = [];
  while (precedenceOf(parser.token) === precedence) {
    if (precedence === Precedence.Comparison && steps.length > 0) {
      throw parser.fail(parser.token, "comparison operators cannot be chained", {
        suggestion: "join two comparisons with `&&`, as in `a < b && b < c`",
      });
    }
    const { kind, start, end } = parser.advance();
    const operator = kind as ast.BinaryOperator;
    steps.push({ operator, operand: parseTighterThan(parser, precedence), start, end });
  }
  return { kind: "binary", first, steps, start: first.start, end: parser.end };
}

function parseUnary(parser: Parser): ast.Expression {
  const { kind: operator, start } = parser.token;
  if (operator !== "-" && operator !== "!") return parsePower(parser);
  parser.advance();
  const operand = parser.nested(() => parseUnary(parser));
  return { kind: "unary", operator, operand, start, end: parser.end };
}

function parsePower(parser: Parser): ast.Expression {
  const first = parseChain(parser);
  if (!parser.at("^")) return first;
  const { start, end } = parser.advance();
  const operand = parser.nested(() => parseUnary(parser));
  const steps = [{ operator: "^", operand, start, end } as const];
  return { kind: "binary", first, steps, start: first.start, end: parser.end };
}

function parseChain(parser: Parser): ast.Expression {
  const parseAtom = ATOMS[parser.token.kind];
  if (!parseAtom) throw parser.expected("an expression");
  const head = parseAtom(parser);
  const links: ast.Link[] = [];
  while (parser.at("(") || parser.at("[") || parser.at(".")) links.push(parseLink(parser));
  if (links.length === 0) return head;
  return { kind: "chain", head, links, start: head.start, end: parser.end };
}

function parseLink(parser: Parser): ast.Link {
  const { start } = parser.token;
  if (parser.at("(")) return { kind: "call", args: parseArguments(parser), start, end: parser.end };
  const opener = parser.advance();
  if (opener.kind === "[") {
    const index = parseExpression(parser);
    parser.close(opener);
    return { kind: "index", index, start, end: parser.end };
  }
  const name = parser.word("a name after `.`");
  if (!parser.at("(")) return { kind: "member", name, start, end: parser.end };
  return { kind: "method", name, args: parseArguments(parser), start, end: parser.end };
}

function parseArguments(parser: Parser): ast.Argument[] {
  return parser.list("(", () => {
    const hasKeyword = parser.at("name") && parser.peek(1).kind === ":";
    const keyword = hasKeyword ? parser.name("a parameter's name") : undefined;
    if (hasKeyword) parser.advance();
    return { keyword, value: parseExpression(parser) };
  });
}

/** The rule for each token that can start an operand. */
const ATOMS: Readonly<Partial<Record<TokenKind, (parser: Parser) => ast.Expression>>> = {
  "number": parseLiteral,
  "string": parseLiteral,
  "nil": parseLiteral,
  "true": parseLiteral,
  "false": parseLiteral,
  "name": parseNameOrPath,
  "(": parseGroup,
  "[": parseList,
  "{": parseMapOrBlock,
  "if": parseIf,
  "while": parseLoop,
  "forever": parseLoop,
  "for": parseLoop,
  "fn": parseFunction,
  "prove": parseProve,
};

function parseLiteral(parser: Parser): ast.Literal {
  const { kind, value, start, end } = parser.advance();
  const meaning = value ?? (kind === "nil" ? { kind } : { kind: "bool", value: kind === "true" });
  return { kind: "literal", value: meaning, start, end };
}

function parseNameOrPath(parser: Parser): ast.Name | ast.Path {
  const owner = parser.name("a name");
  if (!parser.accept("::")) return owner;
  const member = parser.name("a name after `::`");
  return { kind: "path", owner, member, start: owner.start, end: member.end };
}

function parseGroup(parser: Parser): ast.Group {
  const opener = parser.advance();
  const inner = parseExpression(parser);
  parser.close(opener);
  return { kind: "group", inner, start: opener.start, end: parser.end };
}

function parseList(parser: Parser): ast.ListLiteral {
  const { start } = parser.token;
  const items = parser.list("[", () => parseExpression(parser));
  return { kind: "list", items, start, end: parser.end };
}

function parseMapOrBlock(parser: Parser): ast.MapLiteral | ast.Block {
  const first = parser.peek(1);
  const startsWithKey = (first.kind === "string" || isWord(first)) && parser.peek(2).kind === ":";
  if (first.kind !== "}" && !startsWithKey) return parser.block();
  const { start } = parser.token;
  const entries = parser.list("{", () => {
    const key = parser.at("string") ? parseText(parser, "a key") : parser.word("a key");
    parser.expect(":", "`:` after the key");
    return { key, value: parseExpression(parser) };
  });
  return { kind: "map", entries, start, end: parser.end };
}

/** Reads a string literal that is not an expression. */
export function parseText(parser: Parser, what: string): ast.Text {
  const { value, start, end } = parser.token;
  if (value?.kind !== "string") throw parser.expected(what);
  parser.advance();
  return { text: value.value, start, end };
}

function parseCondition(parser: Parser): ast.Expression {
  const condition = parseExpression(parser);
  if (parser.at("=")) throw parser.expected("`{`", { suggestion: "write `==` to compare" });
  return condition;
}

function parseIf(parser: Parser): ast.If {
  const { start } = parser.advance();
  const arms: ast.If["arms"][number][] = [];
  do {
    arms.push({ condition: parseCondition(parser), body: parser.block() });
    if (!parser.accept("else")) return { kind: "if", arms, start, end: parser.end };
  } while (parser.accept("if"));
  return { kind: "if", arms, otherwise: parser.block(), start, end: parser.end };
}

export function parseLoop(parser: Parser): ast.While | ast.For {
  const { kind, start } = parser.advance();
  if (kind !== "for") {
    const condition = kind === "while" ? parseCondition(parser) : undefined;
    return { kind: "while", condition, body: parser.block(), start, end: parser.end };
  }
  const variable = parser.name("the loop variable's name");
  parser.expect("in");
  const iterable = parseIterable(parser);
  return { kind: "for", variable, iterable, body: parser.block(), start, end: parser.end };
}

function parseIterable(parser: Parser): ast.Expression | ast.Range {
  const from = parseExpression(parser);
  if (!parser.accept("..")) return from;
  return { kind: "range", from, to: parseExpression(parser), start: from.start, end: parser.end };
}

export function parseFunction(parser: Parser): ast.FunctionLiteral {
  const { start } = parser.advance();
  const name = parser.at("(") ? undefined : parser.name("a function's name or `(`");
  const parameters = parseParameters(parser);
  const result = parser.accept("->") ? parseType(parser) : undefined;
  const body = parser.block();
  return { kind: "function", name, parameters, result, body, start, end: parser.end };
}

function parseProve(parser: Parser): ast.Prove {
  const { start } = parser.advance();
  const name = parser.at("name") ? parser.name("the proof's name") : undefined;
  const inputs = parser.at("(") ? parseInputList(parser) : [];
  return { kind: "prove", name, inputs, body: parser.block(), start, end: parser.end };
}
