/** What the commands that run a program have in common: its host, and its machine. */

import { builtinsFor } from "../builtins/std/load.ts";
import { Op, OP_INFO } from "../bytecode/opcodes.ts";
import type { Program } from "../bytecode/program.ts";
import type { ProverOptions } from "../circuit/prover.ts";
import { block } from "../host/blocking.ts";
import { grantFiles } from "../host/grants.ts";
import { enterMachine, runMain } from "../vm/driver.ts";
import type { Host } from "../vm/host.ts";
import { linkProgram } from "../vm/link.ts";
import {
  type Builtins,
  Machine,
  type MachineOptions,
  type Prover,
  type Tiering,
} from "../vm/machine.ts";
import { RuntimeError } from "../vm/runtime_error.ts";
import type { Call } from "./call.ts";
import { Failure } from "./errors.ts";
import { openProgram, type ProgramFile } from "./program_file.ts";
import type { Terminal } from "./terminal.ts";

/** What a command wants otherwise than its flags say. */
export interface Overrides extends Partial<MachineOptions> {
  readonly aroundProof?: ProverOptions["around"];
}

export async function openRunnable(path: string, terminal: Terminal): Promise<ProgramFile> {
  const file = await openProgram(path, terminal);
  if (!file.program.main.circuit) return file;
  throw new Failure(
    "this file declares inputs, so it is a circuit and cannot be run",
    "give it its inputs with `ach circuit FILE --inputs ...`",
  );
}

export async function machineFor(
  call: Call,
  file: ProgramFile,
  { aroundProof, ...overrides }: Overrides = {},
): Promise<Machine> {
  const { program } = file, builtins = await builtinsFor(program);
  const options: MachineOptions = {
    builtins,
    host: overrides.host ?? hostFor(call),
    tiering: await tieringFor(program, builtins, call.text("engine") ?? "auto"),
    prover: usesProofs(program) ? await proverFor(call, file, aroundProof) : undefined,
    stress: call.isOn("stress-gc"),
    ...rulesOf(call),
    ...overrides,
  };
  if (!call.isOn("profile")) return new Machine(options);
  return new Machine(await (await import("./profiling.ts")).withProfiler(options, file));
}

/** The flags that can change how a run ends. */
export function rulesOf(
  call: Call,
): Pick<MachineOptions, "checkTypes" | "heapBytes" | "instructions"> {
  return {
    checkTypes: call.isOn("check-types"),
    heapBytes: call.number("max-heap"),
    instructions: call.number("max-instructions"),
  };
}

/** Gives the error that ended the program, if one did. */
export function runToEnd(vm: Machine, program: Program): RuntimeError | undefined {
  try {
    enterMachine(vm, () => runMain(vm, linkProgram(vm, program)));
  } catch (error) {
    if (error instanceof RuntimeError) return error;
    throw error;
  }
}

export function hostFor(call: Call): Host {
  const { terminal } = call;
  const maxBytes = call.number("max-heap");
  return {
    args: call.programArguments,
    print: (line) => terminal.print(line),
    readLine: () => terminal.stdin.readLine(maxBytes),
    time: Date.now,
    random: Math.random,
    wait(milliseconds): void {
      terminal.stdout.flush();
      block(milliseconds);
    },
    ...grantFiles({
      read: call.list("allow-read"),
      write: call.list("allow-write"),
      maxBytes,
      advice: (access) => `no \`--allow-${access} DIR\` covers it`,
    }),
  };
}

async function tieringFor(
  program: Program,
  builtins: Builtins,
  engine: string,
): Promise<Tiering | undefined> {
  if (engine === "interpreter" || (engine === "auto" && !couldGetHot(program, builtins))) {
    return undefined;
  }
  return (await import("../jit/tiering.ts")).tiering(engine === "jit" ? "jit" : "auto");
}

/** Whether any instruction can run twice. If none can, the JIT is not worth loading. */
function couldGetHot({ main, prototypes, globals }: Program, builtins: Builtins): boolean {
  const isScripted = (index = -1): boolean => builtins.natives[index]?.script !== undefined;
  return prototypes.length > 0 ||
    main.code.some(({ op, x }, pc) => OP_INFO[op].operands.x === "target" && x <= pc) ||
    globals.some(({ name, isBuiltin }) => isBuiltin && isScripted(builtins.globals.get(name))) ||
    main.constants.some((one) =>
      one.kind === "string" && isScripted(builtins.methods.get(one.value))
    );
}

function usesProofs({ main, prototypes, globals }: Program): boolean {
  return globals.some(({ name, isBuiltin }) => isBuiltin && name === "verify_proof") ||
    [main, ...prototypes].some(({ code }) =>
      code.some(({ op }) => op === Op.Prove || op === Op.ProveCall)
    );
}

/** The prover is large, so it is imported here, for the programs that use it. */
async function proverFor(
  call: Call,
  file: ProgramFile,
  around: ProverOptions["around"],
): Promise<Prover> {
  const { Proving } = await import("./proving.ts");
  return new Proving(call, file).vmProver(around);
}
