/** A circuit that knows its source: names for its inputs, and places for its costs and failures. */

import { Circuit, type Failure, type Solvable } from "../r1cs/circuit.ts";
import type { ConstraintSystem, Witness } from "../r1cs/constraint_system.ts";
import type { HintWires } from "../r1cs/hints.ts";
import { type DeclaredInput, type InputWire, unreachedNotices } from "./inputs.ts";
import type { Notice } from "./notice.ts";
import type { Place, SourceMap } from "./source_map.ts";
import { groupBy } from "../../support/text/group_by.ts";

/**
 * Counts of constraints. Each list adds up to the circuit's size, and has its largest count first.
 */
export interface CostReport {
  readonly byLine: readonly { file?: string; line?: number; constraints: number }[];
  readonly byFunction: readonly { name: string; constraints: number }[];
  readonly byGadget: readonly { name: string; constraints: number }[];
}

/** The wires that one hint in the source gives the prover to choose, over all its evaluations. */
export interface HintReport {
  readonly place: Place;
  /** How many numbers it gives. */
  readonly count: number;
  /** Their numbers in the system. One that is unused, or a sum of other wires, has none. */
  readonly wires: readonly number[];
}

export type Nouns = Readonly<Record<"function" | "gadget", string>>;

/** What a front end hands over. */
export interface CircuitParts<Constraints extends Solvable = Solvable> {
  readonly name: string;
  /** What the source calls its functions and its gadgets, if it has other words for them. */
  readonly nouns?: Nouns;
  readonly constraints: Constraints;
  readonly declaredInputs: readonly DeclaredInput[];
  readonly inputs: readonly InputWire[];
  /** The names of the first public wires, if those are outputs. */
  readonly outputs?: readonly string[];
  readonly hints?: readonly HintWires[];
  readonly sourceMap: SourceMap;
  readonly notices: readonly Notice[];
  /** Makes the front end's own error for a false statement. The trace is innermost first. */
  falseStatement(message: string, trace: readonly Place[]): Error;
}

export class CompiledCircuit<Constraints extends Solvable = Solvable> {
  /** Empty for a `prove` block without one. */
  readonly name: string;
  readonly declaredInputs: readonly DeclaredInput[];
  /** In the order in which `witness` takes their values. */
  readonly inputs: readonly InputWire[];
  /** The names of the outputs. Output `i` is wire `1 + i` of the system. */
  readonly outputs: readonly string[];
  readonly nouns: Nouns;
  /** The rows and the solver. */
  readonly constraints: Constraints;
  readonly system: ConstraintSystem;
  readonly #parts: CircuitParts;
  #hints?: readonly HintReport[];

  constructor(parts: CircuitParts<Constraints>) {
    ({ name: this.name, declaredInputs: this.declaredInputs, inputs: this.inputs } = parts);
    this.constraints = parts.constraints;
    this.system = parts.constraints.system;
    this.outputs = parts.outputs ?? [];
    this.nouns = parts.nouns ?? { function: "function", gadget: "gadget" };
    this.#parts = parts;
  }

  /** In order of first evaluation. */
  get hints(): readonly HintReport[] {
    return this.#hints ??= hintReports(this.#parts);
  }

  /** Throws the error of `falseStatement` if the statement is false. */
  witness(values: readonly bigint[]): Witness {
    const { witness, failure } = this.constraints.solve(values);
    if (failure) throw this.errorOf(failure);
    return witness;
  }

  errorOf(failure: Failure): Error {
    const trace = [...failure.trace ?? [], ...this.traceOf(failure.origin)];
    return this.#parts.falseStatement(describeFailure(failure), trace);
  }

  /** The place that an origin in `constraints` stands for, and its callers within the circuit. */
  traceOf(origin: number): Place[] {
    return this.#parts.sourceMap.trace(origin);
  }

  costs(): CostReport {
    const { byOrigin, byGadget } = this.constraints.costs();
    const places = [...byOrigin]
      .map(([origin, constraints]) => ({ ...this.#parts.sourceMap.place(origin), constraints }));
    const gadgets = [...byGadget].map(([name, constraints]) => ({ name, constraints }));
    return {
      byLine: totals(places, ({ file, line }) => ({ file, line })),
      byFunction: totals(places, ({ name }) => ({ name })),
      byGadget: totals(gadgets, ({ name }) => ({ name })),
    };
  }

  /** For each line, its own constraints together with those of the calls that it makes. */
  totalsByLine(): { place: Place; total: number }[] {
    return this.#parts.sourceMap.totalsByLine(this.constraints.costs().byOrigin);
  }

  /** In the order of the source. */
  notices(): Notice[] {
    const { notices, sourceMap, constraints } = this.#parts;
    const unreached = constraints instanceof Circuit
      ? unreachedNotices(constraints, this.inputs, sourceMap)
      : [];
    return [...notices, ...unreached].sort((a, b) => comparePlaces(a.place, b.place));
  }
}

/** The first `localeCompare` takes 10 ms to load its tables, so one file's places avoid it. */
function comparePlaces(a: Place, b: Place): number {
  const byFile = a.file === b.file ? 0 : (a.file ?? "").localeCompare(b.file ?? "");
  return byFile || (a.line ?? 0) - (b.line ?? 0);
}

function hintReports({ hints = [], sourceMap }: CircuitParts): HintReport[] {
  const byPlace = groupBy(
    hints,
    ({ origin }) => JSON.stringify(sourceMap.place(origin)),
  );
  return [...byPlace.values()].map((group) => ({
    place: sourceMap.place(group[0].origin),
    count: group.reduce((sum, { draftWires }) => sum + draftWires.length, 0),
    wires: group.flatMap(({ wires }) => wires),
  }));
}

function totals<Row extends { constraints: number }, Key>(
  rows: readonly Row[],
  keyOf: (row: Row) => Key,
): (Key & { constraints: number })[] {
  return [...groupBy(rows, (row) => JSON.stringify(keyOf(row))).values()]
    .map((group) => ({
      ...keyOf(group[0]),
      constraints: group.reduce((sum, row) => sum + row.constraints, 0),
    }))
    .sort((a, b) => b.constraints - a.constraints);
}

/** With `hidden`, that text stands in the place of each value that may come from an input. */
export function describeFailure(
  failure: Pick<Failure, "kind" | "operator" | "values"> & { message?: string },
  hidden?: string,
): string {
  const { kind, message, operator, values } = failure;
  const hasLimit = kind === "range" || kind === "comparison" || kind === "index";
  const [x, y] = values.map((value, i) => i === 1 && hasLimit ? value : hidden ?? value);
  switch (kind) {
    case "assert":
      if (operator) return `${message ?? "assertion failed"}: ${x} ${operator} ${y} is false`;
      return (message ?? "assertion failed") + (hidden || x === 0n ? "" : `: ${x} is not \`true\``);
    case "assertEqual":
      return `${message ?? "assertion failed"}: ${x} != ${y}`;
    case "constraint":
      return `the constraint does not hold${values.length > 0 ? `: ${x} != ${y}` : ""}`;
    case "bool":
      return `${x} is used as a Bool, so it must be 0 or 1`;
    case "range":
      return `${x} does not fit ${y} bits`;
    case "comparison":
      return `${x} cannot be compared, as it does not fit ${y} bits (a negative number never does)`;
    case "divisionByZero":
      return "division by zero";
    case "hint":
      return `a hint has no value${message === undefined ? "" : `: ${message}`}`;
    case "output":
      return "an output differs from the value of the body";
    case "index":
      return `index ${x} is outside a List of length ${y}`;
  }
}
