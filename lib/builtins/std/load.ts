/** Imports only the modules that a program uses. */

import type { Program } from "../../bytecode/program.ts";
import { standardModulesOf } from "../../bytecode/standard_modules.ts";
import type { Builtins } from "../../vm/machine.ts";
import { BUILTINS } from "../registry.ts";
import type { Extension } from "./extend.ts";

// Each path is written out, so that a bundler finds it.
const IMPORTS = new Map<string, () => Promise<Extension>>([
  ["math", async () => (await import("./math.ts")).MATH],
]);

export async function builtinsFor(program: Program): Promise<Builtins> {
  const names = standardModulesOf(program);
  if (names.length === 0) return BUILTINS;
  const [{ builtinsWith }, ...extensions] = await Promise.all([
    import("./extend.ts"),
    ...names.flatMap((name) => IMPORTS.get(name)?.() ?? []),
  ]);
  return builtinsWith(extensions);
}
