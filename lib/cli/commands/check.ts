/** `ach check`. */

import { FileError, findFiles, kindOf } from "../../host/files.ts";
import type { Call } from "../call.ts";
import { Failure } from "../errors.ts";
import { openProgram } from "../program_file.ts";
import { plain } from "../terminal.ts";

export async function main({ operands, terminal }: Call): Promise<number> {
  let status = 0;
  for (const path of operands.flatMap(sourcesAt)) {
    try {
      await openProgram(path, terminal);
    } catch (error) {
      if (error instanceof FileError) terminal.report(plain("error", error.message));
      else if (error instanceof Failure) error.diagnostics.forEach((one) => terminal.report(one));
      else throw error;
      status = 1;
    }
  }
  return status;
}

function sourcesAt(path: string): string[] {
  if (kindOf(path) !== "folder") return [path];
  const sources = findFiles(path, /\.ach$/i);
  if (sources.length === 0) throw new Failure(`the directory \`${path}\` holds no \`.ach\` file`);
  return sources;
}
