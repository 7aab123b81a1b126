import assert from "node:assert/strict";
import { CIRCOM_LIBRARY } from "../../lib/cli/flag_specs.ts";
import { helpOf } from "../../lib/cli/help.ts";
import { flagsOf, parseCommandLine } from "../../lib/cli/parse.ts";
import { LOADERS } from "../../lib/cli/loaders.ts";
import { COMMANDS, VERSION } from "../../lib/cli/command_specs.ts";
import { foldTrace } from "../../lib/cli/trace.ts";
import manifest from "../../deno.json" with { type: "json" };

const parse = (text) => parseCommandLine(text.split(" "));

Deno.test("flags stand before or after the command, with or without =", () => {
  const line = parse("--allow-read check --max-heap=1.5K run a.ach --allow-read=b=c -- --help x");
  assert.equal(line.mistake, undefined);
  assert.deepEqual([line.name, line.operands, line.programArguments], ["run", ["a.ach"], [
    "--help",
    "x",
  ]]);
  assert.deepEqual(Object.fromEntries(line.values), {
    "allow-read": ["check", "b=c"],
    "max-heap": [1536],
  });
});

Deno.test("a command that opens a program takes the folders of Circom libraries", () => {
  const openers = Object.keys(LOADERS).filter((name) => {
    const [path] = `${LOADERS[name]}`.match(/commands\/\w+\.ts/);
    const code = Deno.readTextFileSync(new URL(`../../lib/cli/${path}`, import.meta.url));
    return /\bopen(Program|Runnable)\(/.test(code);
  });
  assert(openers.includes("run"));
  for (const name of openers) {
    assert(COMMANDS[name].flags.includes(CIRCOM_LIBRARY), `\`${name}\` lacks CIRCOM_LIBRARY`);
  }
});

Deno.test("a wrong call names its cause and the nearest right one", () => {
  for (
    const [text, expected] of [
      ["rnu a.ach", /unknown command `rnu` did you mean `run`/],
      ["a.ach", /did you mean `ach run a.ach`/],
      ["constructor", /unknown command/],
      ["run a --stres-gc", /did you mean `--stress-gc`/],
      ["fmt a --lib b", /it is a flag of `ach run`, `ach test`, `ach replay` and others$/],
      ["check a --engine jit", /it is a flag of `ach run`/],
      ["run a --engine jti", /did you mean `jit`/],
      ["run a --max-heap lots", /takes a size/],
      ["run a --max-instructions -1", /takes a whole number/],
      ["run a --allow-read --gc-stats", /`--allow-read` needs a value/],
      ["run a --allow-read=", /needs a value/],
      ["run a --prime goldilocks", /does not support `goldilocks`: it takes only `bn254`/],
    ]
  ) {
    const { status, diagnostics: [{ message, suggestions }] } = parse(text).mistake;
    assert.equal(status, 2);
    assert.match([message, ...suggestions].join(" "), expected);
  }
});

Deno.test("every command loads, has distinct flags and lists them in its help", async () => {
  for (const [name, command] of Object.entries(COMMANDS)) {
    const names = flagsOf(command).map((flag) => flag.name);
    assert.equal(new Set(names).size, names.length, name);
    for (const flag of command.flags) assert(!flag.help || helpOf(name).includes(`--${flag.name}`));
    assert.equal(typeof (await LOADERS[name]()).main, "function");
  }
});

Deno.test("the version is the package's", () => assert.equal(VERSION, manifest.version));

Deno.test("traces fold repeated frames and cycles, and stay short", () => {
  assert.deepEqual(foldTrace([..."xffffababababm"]), [
    ...["x", "f", "... the call above repeats 3 more times"],
    ...["a", "b", "... the 2 calls above repeat 3 more times", "m"],
  ]);
  assert.deepEqual(foldTrace([..."ffm"]), [..."ffm"]);
  const lines = foldTrace(Array.from({ length: 1000 }, (_, n) => `f${n}`));
  assert.deepEqual([lines.length, lines[20], lines[40]], [41, "... 960 more calls", "f999"]);
});
