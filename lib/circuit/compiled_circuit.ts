/** A circuit that knows its source: names for its inputs, and places for its costs and failures. */

import type { CircuitInfo, Prototype } from "../bytecode/program.ts";
import type { ConstraintSystem, Witness } from "../groth16/constraint_system.ts";
import { RuntimeError, type TraceFrame } from "../vm/runtime_error.ts";
import type { Circuit, Failure } from "./constraints/mod.ts";
import type { Fixed, NonNumber } from "./evaluator/evaluation.ts";
import type { InputWire } from "./evaluator/inputs.ts";
import type { Origins } from "./evaluator/origins.ts";

/** Something that the author of a circuit should know. It never shows a private value. */
export interface Notice {
  readonly level: "warning" | "note";
  readonly message: string;
  readonly advice: string;
  readonly place: TraceFrame;
}

/**
 * Counts of constraints. Each list adds up to the circuit's size, and has its largest count first.
 */
export interface CostReport {
  readonly byLine: readonly { file?: string; line?: number; constraints: number }[];
  readonly byFunction: readonly { name: string; constraints: number }[];
  readonly byGadget: readonly { name: string; constraints: number }[];
}

export interface CircuitParts {
  readonly name: string;
  readonly info: CircuitInfo;
  readonly constraints: Circuit;
  readonly inputs: readonly InputWire[];
  readonly origins: Origins;
  readonly fixed: readonly Fixed[];
  readonly nonNumbers: readonly NonNumber[];
  readonly functions: ReadonlySet<Prototype>;
  readonly callers: readonly TraceFrame[];
}

/** How many names a warning lists. */
const NAMES_SHOWN = 4;

export class CompiledCircuit {
  /** Empty for a `prove` block without one. */
  readonly name: string;
  readonly info: CircuitInfo;
  /** In the order in which `witness` takes their values. */
  readonly inputs: readonly InputWire[];
  /** The body, and every function that it ran. */
  readonly functions: ReadonlySet<Prototype>;
  /** The rows and the solver. */
  readonly constraints: Circuit;
  readonly system: ConstraintSystem;
  readonly #parts: CircuitParts;

  constructor(parts: CircuitParts) {
    ({ name: this.name, info: this.info, inputs: this.inputs, functions: this.functions } = parts);
    this.constraints = parts.constraints;
    this.system = parts.constraints.system;
    this.#parts = parts;
  }

  /** Throws a `RuntimeError` of the kind `ProveBlockFailed` if the statement is false. */
  witness(values: readonly bigint[]): Witness {
    const { witness, failure } = this.constraints.solve(values);
    if (failure) throw this.errorOf(failure);
    return witness;
  }

  errorOf(failure: Failure): RuntimeError {
    const trace = [...this.traceOf(failure.origin), ...this.#parts.callers];
    return new RuntimeError("ProveBlockFailed", describeFailure(failure), trace);
  }

  /** The place that an origin in `constraints` stands for, and its callers within the circuit. */
  traceOf(origin: number): TraceFrame[] {
    return this.#parts.origins.trace(origin);
  }

  costs(): CostReport {
    const { byOrigin, byGadget } = this.constraints.costs();
    const places = [...byOrigin]
      .map(([origin, constraints]) => ({ ...this.#parts.origins.place(origin), constraints }));
    const gadgets = [...byGadget].map(([name, constraints]) => ({ name, constraints }));
    return {
      byLine: totals(places, ({ file, line }) => ({ file, line })),
      byFunction: totals(places, ({ name }) => ({ name })),
      byGadget: totals(gadgets, ({ name }) => ({ name })),
    };
  }

  /** For each line, its own constraints together with those of the calls that it makes. */
  totalsByLine(): { place: TraceFrame; total: number }[] {
    return this.#parts.origins.totalsByLine(this.constraints.costs().byOrigin);
  }

  notices(): Notice[] {
    const fixed = Map.groupBy(this.#parts.fixed, ({ use, place, isPublic }) => {
      return JSON.stringify([use, place, isPublic]);
    });
    const nonNumbers = Map.groupBy(this.#parts.nonNumbers, ({ place }) => place.line);
    return [
      ...[...fixed.values()].map(fixedNotice),
      ...[...nonNumbers.values()].map(nonNumberNotice),
      ...this.#unreachedNotices(),
    ];
  }

  #unreachedNotices(): Notice[] {
    const { constraints, inputs } = this, unreached = new Set(constraints.unreachedInputs);
    const variables = Map.groupBy(inputs.keys(), (i) => inputs[i].variable);
    return [...variables.values()].flatMap((all): Notice[] => {
      const idle = all.filter((i) => unreached.has(constraints.inputs[i]));
      const { isDeclared, isPublic, variable } = inputs[all[0]],
        isWhole = idle.length === all.length;
      // Reading one entry of an outer list brings in the rest, which is nobody's mistake.
      if (idle.length === 0 || !isDeclared && !isWhole || variable.startsWith("_")) return [];
      const names = listed(isWhole ? [variable] : idle.map((i) => inputs[i].name));
      return [{
        level: "warning",
        message: `no constraint reaches the ${isPublic ? "public" : "private"} input ${names}, ` +
          "so any value of it proves",
        advice: "assert something that depends on it, or leave it out",
        place: this.#parts.origins.place(constraints.inputs[idle[0]].origin),
      }];
    });
  }
}

function totals<Row extends { constraints: number }, Key>(
  rows: readonly Row[],
  keyOf: (row: Row) => Key,
): (Key & { constraints: number })[] {
  return [...Map.groupBy(rows, (row) => JSON.stringify(keyOf(row))).values()]
    .map((group) => ({
      ...keyOf(group[0]),
      constraints: group.reduce((sum, row) => sum + row.constraints, 0),
    }))
    .sort((a, b) => b.constraints - a.constraints);
}

function listed(names: readonly string[]): string {
  const shown = names.slice(0, NAMES_SHOWN).map((name) => `\`${name}\``).join(", ");
  return names.length > NAMES_SHOWN ? `${shown} and ${names.length - NAMES_SHOWN} more` : shown;
}

function fixedNotice(group: readonly Fixed[]): Notice {
  const { use, place, isPublic } = group[0];
  const reveal = isPublic ? "each value needs keys of its own" : "the keys reveal it";
  return {
    level: "note",
    message:
      `${listed(group.map(({ name }) => name))} is used as ${use}, so it is fixed into the ` +
      `circuit as a constant, and ${reveal}`,
    advice: use === "an index"
      ? "to keep an index secret, declare its variable with a `witness` line in the block"
      : "if it must vary or stay secret, put a constant limit in its place",
    place,
  };
}

function nonNumberNotice(group: readonly NonNumber[]): Notice {
  return {
    level: "note",
    message: `${listed(group.map(({ name }) => name))} is no Int, Field or Bool, so it is fixed ` +
      "into the circuit as a constant, and the keys may reveal it",
    advice: "if it must vary or stay secret, turn it into numbers before the block",
    place: group[0].place,
  };
}

/** With `hidden`, that text stands in the place of each value that may come from an input. */
export function describeFailure(failure: Failure, hidden?: string): string {
  const { kind, message, operator, values } = failure;
  const hasLimit = kind === "range" || kind === "comparison" || kind === "index";
  const [x, y] = values.map((value, i) => i === 1 && hasLimit ? value : hidden ?? value);
  switch (kind) {
    case "assert":
      if (operator) return `${message ?? "assertion failed"}: ${x} ${operator} ${y} is false`;
      return (message ?? "assertion failed") + (hidden || x === 0n ? "" : `: ${x} is not \`true\``);
    case "assertEqual":
      return `${message ?? "assertion failed"}: ${x} != ${y}`;
    case "bool":
      return `${x} is used as a Bool, so it must be 0 or 1`;
    case "range":
      return `${x} does not fit ${y} bits`;
    case "comparison":
      return `${x} cannot be compared, as it does not fit ${y} bits (a negative number never does)`;
    case "divisionByZero":
      return "division by zero";
    case "index":
      return `index ${x} is outside a List of length ${y}`;
  }
}
