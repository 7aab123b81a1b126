/** Bundles `ach` into `dist/`, and installs that. Arguments go to `deno install`. */

import { bundleInto } from "./bundle.ts";
import { deno } from "./deno.ts";
import { V8_FLAGS } from "./npm/v8_flags.mjs";

const FOR_A_QUICK_START = [
  // Otherwise Deno reads the code of every command before it runs one.
  "--unstable-lazy-dynamic-imports",
  V8_FLAGS,
  // The bundle names the exact version of each package that it leaves out.
  "--no-lock",
];

export function installFrom(folder: string, ...flags: string[]): void {
  const entry = bundleInto(folder);
  deno("install", "-g", "-A", "--name", "ach", ...FOR_A_QUICK_START, ...flags, entry);
}

if (import.meta.main) installFrom("dist", ...Deno.args);
