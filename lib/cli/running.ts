/** What the commands that run a program have in common: its host, and its machine. */

import { builtinsFor, needsProver } from "../runtime/builtins/std/load.ts";
import { type Program, usesBuiltin } from "../language/bytecode/program.ts";
import type { ProverOptions } from "../circuit/prover.ts";
import { block } from "../runtime/host/blocking.ts";
import { grantVariables } from "../runtime/host/environment.ts";
import { grantFiles } from "../runtime/host/grants.ts";
import { runProgram } from "../runtime/vm/driver.ts";
import type { Host } from "../runtime/vm/host.ts";
import { Machine, type MachineOptions, type Prover, type Tiering } from "../runtime/vm/machine.ts";
import { RuntimeError } from "../runtime/vm/runtime_error.ts";
import { WARM_UP } from "../runtime/vm/warm_up.ts";
import type { Invocation } from "./invocation.ts";
import { Failure } from "./errors.ts";
import { openProgram, type ProgramFile } from "./program_file.ts";

/** Options that a command sets itself, in place of those that its flags would give. */
export interface Overrides extends Partial<MachineOptions> {
  readonly aroundProof?: ProverOptions["around"];
}

export async function openRunnable(
  invocation: Invocation,
  path?: string,
): Promise<ProgramFile> {
  const file = await openProgram(invocation, path);
  if (!file.program.main.circuit) return file;
  throw new Failure(
    "this file declares inputs, so it is a circuit and cannot be run",
    "give it its inputs with `ach circuit FILE --inputs ...`",
  );
}

export async function machineFor(
  invocation: Invocation,
  file: ProgramFile,
  { aroundProof, ...overrides }: Overrides = {},
): Promise<Machine> {
  const { program } = file;
  const options: MachineOptions = {
    builtins: await builtinsFor(program),
    host: overrides.host ?? await hostWithSockets(invocation, program),
    tiering: await tieringFor(invocation),
    explainJit: invocation.isOn("explain-jit")
      ? (line) => invocation.terminal.printError(`jit: ${line}`)
      : undefined,
    prover: needsProver(program) ? await proverFor(invocation, file, aroundProof) : undefined,
    stress: invocation.isOn("stress-gc"),
    ...rulesOf(invocation),
    ...overrides,
  };
  if (!invocation.isOn("profile")) return new Machine(options);
  return new Machine(await (await import("./profiling.ts")).withProfiler(options, file));
}

/** The flags that can change how a run ends. */
export function rulesOf(
  invocation: Invocation,
): Pick<
  MachineOptions,
  "checkTypes" | "heapBytes" | "instructions" | "maxTasks" | "maxChannels" | "maxResources"
> {
  return {
    checkTypes: invocation.isOn("check-types"),
    heapBytes: invocation.number("max-heap"),
    instructions: invocation.number("max-instructions"),
    maxTasks: invocation.number("max-tasks"),
    maxChannels: invocation.number("max-channels"),
    maxResources: invocation.number("max-resources"),
  };
}

/** Gives the error that ended the program, if one did. A replay's sockets need no event loop. */
export async function runToEnd(
  vm: Machine,
  program: Program,
  { isReplay = false } = {},
): Promise<RuntimeError | undefined> {
  try {
    if (vm.host.openNetwork && !isReplay && opensSockets(program)) {
      await (await import("../runtime/tasks/event_loop.ts")).runProgramAsync(vm, program);
    } else await runProgram(vm, program);
  } catch (error) {
    if (error instanceof RuntimeError) return error;
    throw error;
  }
}

function opensSockets(program: Program): boolean {
  return usesBuiltin(program, ["tcp_connect", "tcp_listen"]);
}

/** The code for sockets is imported only for a program that opens one, or to check a grant. */
export async function hostWithSockets(invocation: Invocation, program: Program): Promise<Host> {
  const host = hostFor(invocation);
  const hasGrant = ["allow-connect", "allow-listen"].some((name) => invocation.values.has(name));
  if (!hasGrant && !opensSockets(program)) return host;
  return { ...host, openNetwork: (await import("./sockets.ts")).networkFor(invocation) };
}

export function hostFor(invocation: Invocation): Host {
  const { terminal } = invocation;
  const maxBytes = invocation.number("max-heap");
  return {
    args: invocation.programArguments,
    print: (line) => terminal.print(line),
    printError: (line) => terminal.printError(line),
    env: grantVariables(invocation.list("allow-env"), (name) => `it needs \`--allow-env ${name}\``),
    readLine: () => terminal.stdin.readLine(maxBytes),
    time: Date.now,
    random: Math.random,
    wait(milliseconds): void {
      terminal.stdout.flush();
      block(milliseconds);
    },
    ...grantFiles({
      read: invocation.list("allow-read"),
      write: invocation.list("allow-write"),
      maxBytes,
      advice: (access) => `no \`--allow-${access} DIR\` covers it`,
    }),
  };
}

async function tieringFor(invocation: Invocation): Promise<MachineOptions["tiering"]> {
  const engine = invocation.text("engine");
  if (engine === "interpreter") return undefined;
  const load = async (): Promise<Tiering> =>
    (await import("../runtime/jit/tiering.ts")).tiering(engine === "jit" ? "jit" : "auto");
  // A profile would charge a late import to the function that got hot.
  return engine === "jit" || invocation.isOn("profile") ? await load() : { ...WARM_UP, load };
}

/** The prover is large, so it is imported here, for the programs that use it. */
async function proverFor(
  invocation: Invocation,
  file: ProgramFile,
  around: ProverOptions["around"],
): Promise<Prover> {
  const { Proving } = await import("./proving.ts");
  return new Proving(invocation, file).vmProver(around);
}
