/** The words and marks of the language. */

import type { LiteralValue } from "./ast.ts";
import type { Span } from "./source.ts";

/** No word may join these, since programs use it as a name. New syntax asks for a name's text. */
// deno-fmt-ignore
export const KEYWORDS = [
  "let", "mut", "if", "else", "while", "for", "in", "fn", "return", "break", "continue", "nil",
  "true", "false", "public", "witness", "prove", "circuit", "forever", "import", "export", "as",
] as const;

// deno-fmt-ignore
export const PUNCTUATION = [
  "==", "!=", "<=", ">=", "&&", "||", "->", "::", "..",
  "+", "-", "*", "/", "%", "^", "<", ">", "!", "=", "(", ")", "[", "]", "{", "}", ",", ":", ";", ".",
] as const;

/** `invalid` stands for text that the lexer has already reported. */
export type TokenKind =
  | typeof KEYWORDS[number]
  | typeof PUNCTUATION[number]
  | "name"
  | "number"
  | "string"
  | "invalid"
  | "end";

export interface Token extends Span {
  readonly kind: TokenKind;
  /** As written. */
  readonly text: string;
  /** Of a number or a string. */
  readonly value: LiteralValue | undefined;
  /** Line breaks mean nothing to the grammar, but they guide recovery from an error. */
  readonly startsLine: boolean;
}

/** Whether the token is a name or a reserved word. Either may be a map's key. */
export function isWord(token: Token): boolean {
  return token.kind === "name" || (KEYWORDS as readonly string[]).includes(token.kind);
}
