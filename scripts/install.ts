/** Bundles `ach` into `dist/`, and installs that. Arguments go to `deno install`. */

import { bundleInto } from "./bundle.ts";
import { deno } from "./deno.ts";

const V8_FLAGS = [
  // Deno caches what V8 compiles as a file loads. Without this that is the top level alone, and
  // each function is compiled again at every start.
  "--no-lazy",
  // Waking a thread for V8's baseline compiler costs a short run more than compiling in place.
  "--no-concurrent-sparkplug",
  // Starting nearly fills V8's first young generation, so even a short program would pay for a
  // garbage collection that frees almost nothing. The size is in megabytes.
  "--min-semi-space-size=8",
];

const FOR_A_QUICK_START = [
  // Otherwise Deno reads the code of every command before it runs one.
  "--unstable-lazy-dynamic-imports",
  `--v8-flags=${V8_FLAGS.join(",")}`,
  // The bundle names the exact version of each package that it leaves out.
  "--no-lock",
];

export function installFrom(folder: string, ...flags: string[]): void {
  const entry = bundleInto(folder);
  deno("install", "-g", "-A", "--name", "ach", ...FOR_A_QUICK_START, ...flags, entry);
}

if (import.meta.main) installFrom("dist", ...Deno.args);
