import type { Tiering } from "../vm/machine.ts";
export function tiering(_engine: "auto" | "jit"): Tiering | undefined { return undefined; }
