/** Reads snarkjs's JSON files for `ach verify` and `ach calldata`. */

import { Groth16Error } from "../groth16/errors.ts";
import { textOf } from "../host/files.ts";
import type { Call } from "./call.ts";
import { Failure } from "./errors.ts";
import { readOperand } from "./program_file.ts";

/** Parses the file that a required flag names. */
export function readJsonFile<T>(call: Call, flag: string, parse: (text: string) => T): T {
  const path = call.text(flag)!;
  try {
    return parse(textOf(readOperand(path, call.terminal), path));
  } catch (error) {
    if (!(error instanceof Groth16Error)) throw error;
    throw new Failure(`cannot read \`${path}\` for \`--${flag}\`: ${error.message}`);
  }
}
