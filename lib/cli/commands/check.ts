/** `ach check`. */

import type { Call } from "../call.ts";
import { openProgram } from "../program_file.ts";
import { forEachSource } from "../source_files.ts";

export function main(call: Call): Promise<number> {
  return forEachSource(call, (path) => openProgram(path, call.terminal));
}
