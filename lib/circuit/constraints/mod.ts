/** Rank-1 circuits: a builder with its gadgets, an optimiser and a solver. */

export { CircuitBuilder } from "./builder.ts";
export type { Circuit, Costs, Failure, Solution } from "./circuit.ts";
export { MAX_CIRCUIT_SIZE } from "./draft.ts";
export type { CheckKind, Input, Limits, Source, Visibility } from "./draft.ts";
export { CircuitError } from "./errors.ts";
export type { Comparison } from "./logic.ts";
export { MAX_COMPARISON_BITS, MAX_DIVISION_BITS, MAX_RANGE_BITS } from "../../field/widths.ts";
export { constant, evaluate, ONE, Signal, ZERO } from "./signal.ts";
