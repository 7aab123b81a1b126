import type { Program } from "../bytecode/program.ts";
import { compileProgram } from "../compiler/compile.ts";
import type { Native, NativeSignature } from "../vm/machine.ts";

/** A built-in written in the language, as one function, which is compiled when first used. */
export function scripted(signature: NativeSignature & { advice?: string }, source: string): Native {
  let program: Program | undefined;
  const options = { name: signature.name, builtins: new Set(["typeof"]) };
  return { ...signature, script: () => program ??= compileProgram(source, options).program };
}
