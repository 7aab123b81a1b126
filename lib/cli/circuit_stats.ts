/** The text of `--circuit-stats`. */

import type { CompiledCircuit } from "../circuit/mod.ts";
import type { ProgramFile } from "./program_file.ts";

export function showCircuitStats(circuit: CompiledCircuit, file: ProgramFile): string {
  const { system, inputs } = circuit, { byLine, byFunction, byGadget } = circuit.costs();
  const total = system.constraints.length;
  const table = (title: string, rows: readonly { name: string; constraints: number }[]): string[] =>
    rows.length === 0 ? [] : [
      `  by ${title}:`,
      ...rows.map(({ name, constraints }) => {
        const share = `${Math.round(100 * constraints / total)}%`.padStart(4);
        return `    ${String(constraints).padStart(String(total).length)}  ${share}  ${name}`;
      }),
    ];
  const names = (isPublic: boolean): string =>
    inputs.filter((input) => input.isPublic === isPublic)
      .map(({ name }) => /^[\w.]+$/.test(name) ? name : JSON.stringify(name)).join(", ") || "none";
  const lines = byLine.map(({ file: source, line, constraints }) => ({
    name: source === undefined ? "no line" : `${file.pathOf(source)}:${line}`,
    constraints,
  }));
  return [
    circuit.name ? `Circuit ${circuit.name}` : "Circuit",
    `  constraints:    ${total}`,
    `  wires:          ${system.wireCount}`,
    `  public inputs:  ${names(true)}`,
    `  private inputs: ${names(false)}`,
    ...table("line", lines),
    ...table("function", byFunction),
    ...table("gadget", byGadget),
  ].join("\n");
}
