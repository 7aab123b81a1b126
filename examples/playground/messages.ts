/** What the worker tells the page. The page sends only source text. */

export interface Message {
  /** A status ends the run. */
  readonly target: "output" | "bytecode" | "proof" | "status";
  readonly text: string;
  readonly tone?: "good" | "warning" | "error";
}
