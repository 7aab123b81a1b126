import type { Tiering } from "../vm/machine.ts";
import { Compiler } from "./compiler.ts";

/**
 * `auto` waits until the interpreter has spent about as long as compiling takes, and has seen what
 * the types are. `jit` compiles every function before its first call.
 */
export function tiering(engine: "auto" | "jit"): Tiering {
  const [calls, loopTurns] = engine === "auto" ? [400, 1500] : [0, 0];
  return { calls, loopTurns, createJit: (vm) => new Compiler(vm) };
}
