/** `ach run`. */

import { builtinsFor } from "../../builtins/std/load.ts";
import { Op, OP_INFO } from "../../bytecode/opcodes.ts";
import type { Program } from "../../bytecode/program.ts";
import { block } from "../../host/blocking.ts";
import { grantFiles } from "../../host/grants.ts";
import type { GcStats } from "../../memory/collector.ts";
import { enterMachine, runMain } from "../../vm/driver.ts";
import type { Host } from "../../vm/host.ts";
import { linkProgram } from "../../vm/link.ts";
import { type Builtins, Machine, type Prover, type Tiering } from "../../vm/machine.ts";
import { RuntimeError } from "../../vm/runtime_error.ts";
import type { Call } from "../call.ts";
import { Failure } from "../errors.ts";
import { openProgram, type ProgramFile } from "../program_file.ts";
import { describeError } from "../trace.ts";

export async function main(call: Call): Promise<number> {
  const { terminal } = call;
  const file = await openProgram(call.operands[0], terminal);
  const { program } = file;
  if (program.main.circuit) {
    throw new Failure(
      "this file declares inputs, so it is a circuit and cannot be run",
      "give it its inputs with `ach circuit FILE --inputs ...`",
    );
  }
  const builtins = await builtinsFor(program);
  const vm = new Machine({
    builtins,
    host: hostFor(call),
    tiering: await tieringFor(program, builtins, call.text("engine") ?? "auto"),
    prover: usesProofs(program) ? await proverFor(call, file) : undefined,
    heapBytes: call.number("max-heap"),
    instructions: call.number("max-instructions"),
    stress: call.isOn("stress-gc"),
  });
  try {
    enterMachine(vm, () => runMain(vm, linkProgram(vm, program)));
    return 0;
  } catch (error) {
    if (!(error instanceof RuntimeError)) throw error;
    terminal.report(describeError(error, file));
    return 1;
  } finally {
    if (call.isOn("gc-stats")) terminal.say(showGcStats(vm.collector.stats));
  }
}

function hostFor(call: Call): Host {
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
  return (await import("../../jit/tiering.ts")).tiering(engine === "jit" ? "jit" : "auto");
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
async function proverFor(call: Call, file: ProgramFile): Promise<Prover> {
  const { Proving } = await import("../proving.ts");
  return new Proving(call, file).vmProver();
}

function showGcStats(stats: GcStats): string {
  return [
    "GC statistics",
    `  collections:     ${stats.collections}`,
    `  bytes freed:     ${stats.bytesFreed}`,
    `  peak bytes:      ${stats.peakBytes}`,
    `  bytes allocated: ${stats.bytesAllocated}`,
    `  time:            ${stats.milliseconds.toFixed(1)} ms`,
  ].join("\n");
}
