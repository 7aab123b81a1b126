/** `ach compile`. */

import { serialize } from "../../bytecode/serialize.ts";
import { DoesNotFitError, serializeV9 } from "../../bytecode/serialize_v9.ts";
import type { Call } from "../call.ts";
import { Failure } from "../errors.ts";
import { writeOutput } from "../output_file.ts";
import { openProgram, type ProgramFile } from "../program_file.ts";
import { plain } from "../terminal.ts";

export async function main(call: Call): Promise<void> {
  const file = await openProgram(call.operands[0], call.terminal);
  const bytes = call.text("format") === "9" ? asVersion9(file) : serialize(file.program);
  writeOutput(call, call.text("output")!, bytes);
}

function asVersion9({ program, spanAt }: ProgramFile): Uint8Array {
  try {
    return serializeV9(program);
  } catch (error) {
    if (!(error instanceof DoesNotFitError)) throw error;
    const { message, file, position } = error;
    const spans = file && position ? [spanAt(file.name, position.line, position.column)] : [];
    throw new Failure([{ ...plain("error", message, "leave out `--format 9`"), spans }]);
  }
}
