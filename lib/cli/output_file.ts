/** Writes a command's product where the user asked. */

import { kindOf, makeFolder, realPath, writeFile } from "../host/files.ts";
import { parentOf } from "../host/paths.ts";
import type { Call } from "./call.ts";
import { UsageError } from "./errors.ts";

/** Refuses to overwrite an operand, and makes the folders that the path needs. */
export function prepareOutput({ operands }: Call, path: string): void {
  if (kindOf(path) === "file" && operands.some((input) => realPath(input) === realPath(path))) {
    throw new UsageError(`the output \`${path}\` would overwrite the input`);
  }
  makeFolder(parentOf(path));
}

/** Writes whole or not at all. `-` is standard output. */
export function writeOutput(call: Call, path: string, content: string | Uint8Array): void {
  const { stdout } = call.terminal;
  if (path === "-") {
    return typeof content === "string" ? stdout.write(content) : stdout.writeBytes(content);
  }
  prepareOutput(call, path);
  writeFile(path, content);
}
