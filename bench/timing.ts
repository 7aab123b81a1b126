/** Times whole processes, for the comparisons that `deno bench` cannot make. */

import { delimiter, dirname } from "node:path";
import { fileURLToPath } from "node:url";

export interface Timing {
  readonly seconds: number;
  readonly output: string;
}

export function pathTo(relative: string): string {
  return fileURLToPath(new URL(relative, import.meta.url));
}

export const DENO: string[] = [Deno.execPath(), "run", "-A"];
export const ACH: string[] = [...DENO, pathTo("../cli.ts")];

/** An installed `ach` looks for `deno` on the path, where npx puts a wrapper that starts Node. */
export function putDenoOnPath(): void {
  Deno.env.set("PATH", dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH"));
}

export function fail(message: string): never {
  console.error(`error: ${message}`);
  Deno.exit(1);
}

export function isInstalled(command: string, ...args: string[]): boolean {
  try {
    return new Deno.Command(command, { args }).outputSync().success;
  } catch {
    return false;
  }
}

type Words = readonly string[];

/** A command's words, alone or with the variables to add to its environment. */
export type Command = Words | { readonly words: Words; readonly env: Record<string, string> };

export function time(given: Command): Timing {
  const { words: [command, ...args], env } = "words" in given ? given : { words: given, env: {} };
  const start = performance.now();
  const { success, stdout, stderr } = new Deno.Command(command, { args, env }).outputSync();
  const seconds = (performance.now() - start) / 1000;
  if (!success) fail(`${command} ${args.join(" ")}\n${new TextDecoder().decode(stderr)}`);
  return { seconds, output: new TextDecoder().decode(stdout) };
}

type Commands = readonly Command[];

/** The runs of each command. They take turns, so that a busy moment slows all alike. */
export function timeInTurns(runs: number, commands: Commands): Timing[][] {
  const rounds = Array.from({ length: runs }, () => commands.map(time));
  return commands.map((_, index) => rounds.map((round) => round[index]));
}

export function bestOf(runs: number, commands: Commands): Timing[] {
  return timeInTurns(runs, commands).map((timings) =>
    timings.reduce((a, b) => a.seconds <= b.seconds ? a : b)
  );
}

export function printRow(name: string, cells: readonly string[]): void {
  console.log(name.padEnd(26) + cells.map((cell) => cell.padStart(12)).join(""));
}
