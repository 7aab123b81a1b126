import type { Tiering } from "../vm/machine.ts";
import { WARM_UP } from "../vm/warm_up.ts";
import { Compiler } from "./compiler.ts";

/** `auto` lets the interpreter go first. `jit` compiles every function before its first call. */
export function tiering(engine: "auto" | "jit"): Tiering {
  const wait = engine === "auto" ? WARM_UP : { calls: 0, loopTurns: 0 };
  return { ...wait, createJit: (vm) => new Compiler(vm) };
}
