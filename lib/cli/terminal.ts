/** The standard streams, in the order that things were said. */

import { Input, Output } from "../host/streams.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { type DiagnosticFormat, renderDiagnostic } from "../syntax/render.ts";

export class Terminal {
  readonly stdout: Output = new Output(Deno.stdout, "standard output");
  readonly stdin: Input = new Input(Deno.stdin, "standard input", () => this.stdout.flush());
  format: DiagnosticFormat = "human";
  readonly #stderr = new Output(Deno.stderr, "standard error");
  readonly #isWatched = Deno.stdout.isTerminal();

  /** A line of results. Unless someone is watching, it waits for more or for `stdout.flush`. */
  print(line: string): void {
    this.stdout.write(`${line}\n`);
    if (this.#isWatched) this.stdout.flush();
  }

  /** A line of progress or statistics, on stderr. In the `json` format it becomes a note. */
  say(message: string): void {
    if (this.format === "json") this.report(plain("note", message));
    else this.#printError(message);
  }

  report(diagnostic: Diagnostic): void {
    const color = !Deno.noColor && Deno.stderr.isTerminal();
    this.#printError(renderDiagnostic(diagnostic, { format: this.format, color }));
  }

  #printError(line: string): void {
    try {
      this.stdout.flush();
    } finally {
      this.#stderr.write(`${line}\n`);
      try {
        this.#stderr.flush();
      } catch {
        // There is nowhere left to complain, and the status still tells how the run went.
      }
    }
  }
}

/** A diagnostic with no place. */
export function plain(
  level: Diagnostic["level"],
  message: string,
  ...suggestions: string[]
): Diagnostic {
  return { level, message, spans: [], notes: [], suggestions };
}
