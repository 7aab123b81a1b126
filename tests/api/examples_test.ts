/** The examples run from another folder, with no configuration and no permission. */

import assert from "node:assert/strict";
import { folderWith, ROOT } from "../cli/support.ts";
import { runDeno } from "./support.ts";

function runElsewhere(example) {
  const text = Deno.readTextFileSync(`${ROOT}examples/embedding/${example}`)
    .replace("../../mod.ts", new URL("../../mod.ts", import.meta.url).href);
  using folder = folderWith({ [example]: text });
  return runDeno(["run", "--no-prompt", example], folder.path).trimEnd().split("\n");
}

Deno.test("the example of business rules", () => {
  assert.deepEqual(runElsewhere("rules.ts").map((line) => line.split(": ")[1]), [
    "500 cents off",
    "refused, rules.ach:1:23",
    "stopped, HostError",
    "stopped, InstructionBudgetExhausted",
    "stopped, HeapLimitExceeded",
    "stopped, PermissionDenied",
  ]);
});

Deno.test("the example of proving", () => {
  const answers = runElsewhere("prove.ts").map((line) => line.split(": ")[1]);
  assert.deepEqual(answers, ["true", "false", "too young"]);
});

Deno.test("the library names each package in full, at the version in deno.json", () => {
  const { imports } = JSON.parse(Deno.readTextFileSync(`${ROOT}deno.json`));
  const named = ["mod.ts", "cli.ts"]
    .flatMap((entry) => JSON.parse(runDeno(["info", "--json", entry], ROOT)).modules)
    .flatMap(({ dependencies = [] }) => dependencies.map(({ specifier }) => specifier))
    .filter((specifier) => !/^(\.|node:)/.test(specifier));
  const isPinned = (name) => Object.values(imports).some((pin) => `${name}/`.startsWith(`${pin}/`));
  assert(named.length > 0);
  assert.deepEqual(named.filter((name) => !isPinned(name)), []);
});
