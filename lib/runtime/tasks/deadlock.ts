/** What happens when every task waits, and nothing can wake one. */

import { Fault } from "../memory/fault.ts";
import type { Task } from "./task.ts";
import { plural } from "../../support/text/plural.ts";

/**
 * The most tasks that a report examines, and the most lines that it has. Tasks that wait at the
 * same place share a line.
 */
const MAX_TASKS = 1000, MAX_LINES = 20;

/**
 * Raises `Deadlock` in the root. A task at the end of a scope must outlive its children, so the first
 * of them takes its place, and the error then spreads like any other.
 */
export function raiseDeadlock(root: Task, tasks: ReadonlySet<Task>): void {
  let victim = root;
  while (victim.isJoining) victim = victim.scope!.children.first!;
  victim.raise(new Fault("Deadlock", describe(tasks)));
}

function describe(tasks: ReadonlySet<Task>): string {
  const counts = new Map<string, number>();
  let rest = tasks.size;
  for (const task of tasks) {
    if (counts.size === MAX_LINES || tasks.size - rest === MAX_TASKS) break;
    rest--;
    const line = task.wait && `${whereIs(task)} waits ${task.wait.description}`;
    if (line) counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  const lines = [...counts].map(([line, count]) => count > 1 ? `${line} (${count} tasks)` : line);
  if (rest > 0) lines.push(`and ${plural(rest, "more task")}`);
  return `every task waits, and nothing can wake one: ${lines.join("; ")}`;
}

function whereIs({ vm, stack, name }: Task): string {
  vm.heap.meter.spend(1);
  const place = stack.place(), who = `\`${place?.name ?? name}\``;
  return place?.line === undefined ? who : `${who} at ${place.file}:${place.line}`;
}
