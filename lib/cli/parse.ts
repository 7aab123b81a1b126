/** Parses a command line by the command specs. Importing `node:util` would slow every start. */

import type { Command, Flag, FlagValue } from "./invocation.ts";
import { didYouMean, UsageError } from "./errors.ts";
import { COMMANDS } from "./command_specs.ts";
import { COMMON_FLAGS } from "./flag_specs.ts";
import { REPLACED_COMMANDS, REPLACED_FLAGS } from "./replacements.ts";

export interface CommandLine {
  readonly name?: string;
  readonly command?: Command;
  readonly operands: string[];
  readonly programArguments: string[];
  readonly values: Map<string, FlagValue[]>;
  /** The first mistake. Parsing goes on, to learn the format in which to report it. */
  mistake?: UsageError;
}

const FIRST_WORDS = [...new Set(Object.keys(COMMANDS).map((name) => name.split(" ")[0]))];

export function flagsOf(command: Command | undefined): Flag[] {
  return [...command?.flags ?? [], ...COMMON_FLAGS];
}

export function parseCommandLine(words: readonly string[]): CommandLine {
  // Which flags take a value depends on the command, so each candidate for the command is tried
  // against the words before it.
  let flawed: CommandLine | undefined;
  for (const [index, word] of words.entries()) {
    const name = [`${word} ${words[index + 1]}`, word].find((one) => Object.hasOwn(COMMANDS, one));
    if (name === undefined) continue;
    const { operands, mistake } = parseWords(words.slice(0, index + 1), name);
    if (operands.length !== 1 || operands[0] !== word) continue;
    const line = parseWords(words.toSpliced(index, name === word ? 1 : 2), name);
    if (!mistake) return line;
    flawed ??= line;
  }
  return flawed ?? parseWithoutCommand(words);
}

function parseWithoutCommand(words: readonly string[]): CommandLine {
  const line = parseWords(words);
  const [word] = line.operands;
  if (word === undefined) return line;
  if (word === "help") return parseCommandLine([...words.toSpliced(words.indexOf(word), 1), "-h"]);
  if (line.mistake && words[0] !== word) return line;
  if (stepsOf(word).length > 0) return withoutStep(line);
  const [suggestion = "`ach --help` lists the commands"] = /\.achb?$/i.test(word)
    ? [`did you mean \`ach run ${word}\`?`]
    : [REPLACED_COMMANDS.get(word) ?? didYouMean(word, FIRST_WORDS)].flat();
  return { ...line, mistake: new UsageError(`unknown command \`${word}\``, suggestion) };
}

/** The second words of the commands that start with `word`, such as `new` for `setup`. */
function stepsOf(word: string): string[] {
  const names = Object.keys(COMMANDS).filter((name) => name.startsWith(`${word} `));
  return names.map((name) => name.slice(word.length + 1));
}

/** A line with only the first word of a command. It may ask for help, which lists them all. */
function withoutStep(line: CommandLine): CommandLine {
  if (line.values.has("help")) return line;
  const [word, step] = line.operands, steps = stepsOf(word);
  const list = `\`ach ${word}\` is followed by one of ${
    steps.map((one) => `\`${one}\``).join(", ")
  }`;
  const mistake = step === undefined || steps.includes(step)
    ? new UsageError(list)
    : new UsageError(
      `unknown command \`${word} ${step}\``,
      didYouMean(step, steps, `${word} `)[0] ?? list,
    );
  return { ...line, mistake };
}

function parseWords(words: readonly string[], name?: string): CommandLine {
  const command = name === undefined ? undefined : COMMANDS[name];
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const line: CommandLine = {
    name,
    command,
    operands: [],
    programArguments: [],
    values: new Map(),
  };
  const pending = words.slice(0, end).reverse();
  for (let word; (word = pending.pop()) !== undefined;) {
    try {
      if (/^-./.test(word)) takeFlag(line, word, pending);
      else line.operands.push(word);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      line.mistake ??= error;
    }
  }
  const rest = command?.takesArguments ? line.programArguments : line.operands;
  for (const word of words.slice(end + 1)) rest.push(word);
  return line;
}

function takeFlag(line: CommandLine, word: string, pending: string[]): void {
  const [, spelling, attached] = /^([^=]*)(?:=(.*))?$/s.exec(word)!;
  const flag = flagsOf(line.command).find((one) => isSpelled(one, spelling));
  if (!flag) throw unknownFlag(spelling, line);
  const takesNext = flag.value !== undefined && !pending.at(-1)?.startsWith("--");
  const text = attached ?? (takesNext ? pending.pop() : undefined);
  const value = readValue(flag, text, `\`--${flag.name}\``);
  const values = flag.repeats && line.values.get(flag.name);
  if (values) values.push(value);
  else line.values.set(flag.name, [value]);
}

function isSpelled({ name, letter }: Flag, spelling: string): boolean {
  return spelling === `--${name}` || (letter !== undefined && spelling === `-${letter}`);
}

function unknownFlag(spelling: string, { name, command }: CommandLine): UsageError {
  const word = spelling.replace(/^-+/, "");
  const names = flagsOf(command).map((flag) => flag.name);
  const owners = Object.keys(COMMANDS)
    .filter((owner) => COMMANDS[owner].flags.some((flag) => isSpelled(flag, spelling)))
    .map((owner) => `\`ach ${owner}\``);
  const [suggestion] = [
    ...[REPLACED_FLAGS.get(word) ?? []].flat(),
    ...names.includes(word) ? [`did you mean \`--${word}\`?`] : didYouMean(word, names, "--"),
    ...owners.length > 0 ? [`it is a flag of ${someOf(owners)}`] : [],
    `\`ach ${name ? `${name} ` : ""}--help\` lists the flags`,
  ];
  return new UsageError(`unknown flag \`${spelling}\``, suggestion);
}

function someOf(commands: readonly string[]): string {
  const shown = commands.length > 4 ? [...commands.slice(0, 3), "others"] : commands;
  return [shown.slice(0, -1).join(", "), shown.at(-1)].filter(Boolean).join(" and ");
}

/** Checks and converts a flag's value. `source` is what messages call the flag or the setting. */
export function readValue({ value }: Flag, text: string | undefined, source: string): FlagValue {
  const refuse = (expected: string, ...suggestions: string[]): never => {
    const message = text
      ? `${source} does not support \`${text}\`: it takes ${expected}`
      : `${source} needs a value: ${expected}`;
    throw new UsageError(message, ...suggestions);
  };
  if (value === undefined) {
    if (text === undefined || text === "true" || text === "false") return text !== "false";
    return refuse("`true`, `false` or no value");
  }
  if (value === "N") return readCount(text ?? "") ?? refuse("a whole number, such as 1000000");
  if (value === "SIZE") return readSize(text ?? "") ?? refuse("a size, such as 512K, 256M or 1G");
  if (typeof value === "string") return text || refuse(value);
  const choices = value.map((choice) => `\`${choice}\``).join(", ").replace(/, (?!.*,)/, " or ");
  return value.find((choice) => choice === text?.toLowerCase()) ??
    refuse(value.length > 1 ? choices : `only ${choices}`, ...text ? didYouMean(text, value) : []);
}

function readCount(text: string): number | undefined {
  return /^\d[\d_]*(?:e\d+)?$/i.test(text) ? Number(text.replaceAll("_", "")) : undefined;
}

function readSize(text: string): number | undefined {
  const [, digits, unit = ""] = /^(\d+(?:\.\d+)?) ?(?:([KMG])i?)?B?$/i.exec(text) ?? [];
  const bytes = Math.floor(
    Number(digits) * 1024 ** ["", "K", "M", "G"].indexOf(unit.toUpperCase()),
  );
  return bytes > 0 ? bytes : undefined;
}
