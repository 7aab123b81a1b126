/** `ach disassemble`. */

import { disassemble } from "../../bytecode/disassemble.ts";
import type { Call } from "../call.ts";
import { openProgram } from "../program_file.ts";

export async function main({ operands, terminal }: Call): Promise<void> {
  const { program } = await openProgram(operands[0], terminal);
  terminal.print(disassemble(program).trimEnd());
}
