/** `ach run`. */

import type { GcStats } from "../../memory/collector.ts";
import type { Machine } from "../../vm/machine.ts";
import type { RuntimeError } from "../../vm/runtime_error.ts";
import type { Call } from "../call.ts";
import type { ProgramFile } from "../program_file.ts";
import { machineFor, openRunnable, runToEnd } from "../running.ts";
import { describeError } from "../trace.ts";

export async function main(call: Call): Promise<number> {
  const { terminal } = call;
  const file = await openRunnable(call.operands[0], terminal);
  const { vm, error } = await run(call, file);
  if (error) terminal.report(describeError(error, file));
  if (vm.profiler) terminal.say((await import("../profiling.ts")).showProfile(vm, file));
  if (call.isOn("gc-stats")) terminal.say(showGcStats(vm.collector.stats));
  return error ? 1 : 0;
}

async function run(call: Call, file: ProgramFile): Promise<{ vm: Machine; error?: RuntimeError }> {
  const path = call.text("record");
  if (path !== undefined) return (await import("../recording.ts")).runAndRecord(call, file, path);
  const vm = await machineFor(call, file);
  return { vm, error: await runToEnd(vm, file.program) };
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
