import type { Program } from "../bytecode/program.ts";
import { compileProgram } from "../compiler/compile.ts";
import type { Native, NativeSignature } from "../vm/machine.ts";

/** The built-ins that scripts use, by the names that they use. */
const IMPORTED: Readonly<Record<string, string>> = { typeof: "typeof", result_of: "%result_of" };

/** A built-in written in the language, as one function, which is compiled when first used. */
export function scripted(signature: NativeSignature & { advice?: string }, source: string): Native {
  let program: Program | undefined;
  return { ...signature, script: () => program ??= compileScript(signature.name, source) };
}

function compileScript(name: string, source: string): Program {
  const { program } = compileProgram(source, { name, builtins: new Set(Object.keys(IMPORTED)) });
  const globals = program.globals
    .map((global) => global.isBuiltin ? { ...global, name: IMPORTED[global.name] } : global);
  return { ...program, globals };
}
