/** Imports only the modules that a program uses. */

import type { Constant, Program } from "../../bytecode/program.ts";
import { standardModulesOf } from "../../bytecode/standard_modules.ts";
import type { Builtins, FieldKernels } from "../../vm/machine.ts";
import { BUILTINS, TENSOR_NAME } from "../registry.ts";
import type { Extension } from "./extend.ts";

// Each path is written out, so that a bundler finds it.
const IMPORTS = new Map<string, () => Promise<Extension>>([
  [TENSOR_NAME, async () => ({ natives: (await import("../tensor/natives.ts")).TENSOR_NATIVES })],
  ["math", async () => (await import("./math.ts")).MATH],
  ["stats", async () => (await import("./stats.ts")).STATS],
  ["linalg", async () => (await import("./linalg/mod.ts")).LINALG],
  ["dsp", async () => (await import("./dsp/mod.ts")).DSP],
  ["calculus", async () => (await import("./calculus.ts")).CALCULUS],
  ["graph", async () => (await import("./graph/mod.ts")).GRAPH],
  ["list", async () => (await import("./list.ts")).LIST_MODULE],
  ["json", async () => (await import("./json/mod.ts")).JSON_MODULE],
]);

/** The modules that give tensors, whose methods must then be there. */
const TENSOR_MAKERS = ["linalg", "dsp"];

const HASHERS = ["poseidon", "poseidon_many", "merkle_verify"];
const FIELD_MAKERS = ["field", "to_field", "poseidon", "poseidon_many"];

export async function builtinsFor(program: Program): Promise<Builtins> {
  const names = standardModulesOf(program);
  const hasTensors = names.some((name) => TENSOR_MAKERS.includes(name)) ||
    uses(program, [TENSOR_NAME]);
  if (hasTensors) names.push(TENSOR_NAME);
  const kernels = await kernelsFor(program);
  if (names.length === 0) return { ...BUILTINS, kernels };
  const [{ builtinsWith }, ...extensions] = await Promise.all([
    import("./extend.ts"),
    ...names.flatMap((name) => IMPORTS.get(name)?.() ?? []),
  ]);
  return builtinsWith(extensions, kernels);
}

async function kernelsFor(program: Program): Promise<FieldKernels> {
  const [arithmetic, hashing] = await Promise.all([
    makesFields(program) ? import("../../field/memory_kernel.ts") : undefined,
    uses(program, HASHERS) ? import("../../field/poseidon.ts") : undefined,
  ]);
  return { arithmetic: arithmetic?.memoryKernel, hashing };
}

/** A method is named by a String constant. */
function makesFields(program: Program): boolean {
  const isSign = (one: Constant): boolean =>
    one.kind === "field" || (one.kind === "string" && FIELD_MAKERS.includes(one.value));
  return uses(program, FIELD_MAKERS) ||
    [program.main, ...program.prototypes].some(({ constants }) => constants.some(isSign));
}

function uses({ globals }: Program, builtins: readonly string[]): boolean {
  return globals.some(({ name, isBuiltin }) => isBuiltin && builtins.includes(name));
}
