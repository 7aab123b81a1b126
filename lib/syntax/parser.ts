/** Parses a file. After an error it finds the next statement, so that one run reports them all. */

import type { Block, Statement, SyntaxTree } from "./ast.ts";
import { Abandoned, Cursor } from "./cursor.ts";
import { canStartExpression, type Parser } from "./expressions.ts";
import { tokenize } from "./lexer.ts";
import type { Reporter } from "./reporter.ts";
import { parseStatement } from "./statements.ts";
import type { Token, TokenKind } from "./token.ts";

/** The tree of the reporter's source. Statements with errors are reported and may be left out. */
export function parse(reporter: Reporter): SyntaxTree {
  const { tokens, comments } = tokenize(reporter);
  return { statements: new FileParser(tokens, reporter).statementsUntil("end"), comments };
}

/** The words that start a statement and occur nowhere else. */
// deno-fmt-ignore
const STATEMENT_WORDS: readonly TokenKind[] = [
  "let", "mut", "return", "break", "continue", "import", "export", "circuit", "public", "witness",
];

class FileParser extends Cursor implements Parser {
  block(): Block {
    const opener = this.expect("{");
    const statements = this.statementsUntil("}");
    this.close(opener);
    return { kind: "block", statements, start: opener.start, end: this.end };
  }

  statementsUntil(closer: "}" | "end"): Statement[] {
    const statements: Statement[] = [];
    const { openBraces } = this;
    while (!this.at(closer) && !this.at("end") && !this.reporter.isFull) {
      if (this.accept(";")) continue;
      const first = this.token;
      try {
        statements.push(parseStatement(this));
      } catch (error) {
        if (!(error instanceof Abandoned)) throw error;
        this.#skipStatement(first, openBraces, closer);
        this.openBraces = openBraces;
      }
    }
    return statements;
  }

  /** Skips the rest of the statement that began at `first`, inside `openBraces` braces. */
  #skipStatement(first: Token, openBraces: number, closer: TokenKind): void {
    if (this.token === first) this.advance();
    for (; !this.at("end"); this.advance()) {
      const isBalanced = this.openBraces <= openBraces;
      const isStatementWord = STATEMENT_WORDS.includes(this.token.kind);
      if (isBalanced && (this.at(";") || this.at(closer))) return;
      if (!this.token.startsLine) continue;
      // The brackets of a broken statement may never close, so indentation has a say too.
      const isOutdented = this.#columnOf(this.token) <= this.#columnOf(first);
      if (isStatementWord && (isBalanced || isOutdented)) return;
      if (isBalanced && isOutdented && canStartExpression(this.token)) return;
    }
  }

  #columnOf(token: Token): number {
    return this.reporter.source.positionOf(token.start).column;
  }
}
