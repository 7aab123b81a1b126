/** Warns of the commonest ways in which a hint leaves a prover more choice than its author meant. */

import { Op } from "../../language/bytecode/opcodes.ts";
import type { Prototype } from "../../language/bytecode/program.ts";
import { needsWholeNumbers } from "../../language/compiler/operator_forms.ts";
import { MAX_RANGE_BITS } from "../../math/field/widths.ts";
import { Warning } from "../../proving/compiled/notice.ts";
import type { Signal } from "../../proving/gadgets/mod.ts";
import type { Evaluation } from "../evaluator/evaluation.ts";
import { fits } from "../evaluator/lint/wrapping.ts";
import type { SavedClosure } from "./snapshot.ts";

const CHECKS = ["assert", "assert_eq", "range_check", "merkle_verify"];

/** The built-ins and methods that the hint's own code names, and `%` if it takes a remainder. */
function wordsOf({ prototype, module: { program } }: SavedClosure): Set<string> {
  const functions = new Set<Prototype>([prototype]), words = new Set<string>();
  for (const { code, constants } of functions) {
    for (const { op, x } of code) {
      const method = op === Op.Invoke ? constants[x] : undefined;
      if (method?.kind === "string") words.add(method.value);
      if (op === Op.GetGlobal && program.globals[x].isBuiltin) words.add(program.globals[x].name);
      if (needsWholeNumbers(op)) words.add("%");
      if (op === Op.Closure) functions.add(program.prototypes[x]);
    }
  }
  return words;
}

/** Call this at the hint's place, with its wires. */
export function checkHint(run: Evaluation, hint: SavedClosure, signals: readonly Signal[]): void {
  const words = wordsOf(hint), check = CHECKS.find((name) => words.has(name));
  if (check) {
    run.warnings.warn(
      run.place,
      Warning.LooseHint,
      `\`${check}\` inside a hint makes no constraint, so a prover may skip it`,
      "move it out of the hint; to stop an honest prover only, `throw`",
    );
  }
  // A width that is given in an arm is forgotten after it, so there this could not be judged.
  if (run.isGuarded || !words.has("to_int") && !words.has("%") || words.has("to_field")) return;
  run.warnings.suspect(run.place, {
    code: Warning.UnboundedOperand,
    advice: "give it a width, as in `range_check(q, 64)`; if any Field will do, call " +
      "`.to_field()` on it inside the hint",
    message: () =>
      signals.every((signal) => fits(run, signal, MAX_RANGE_BITS))
        ? undefined
        : "this hint computes whole numbers, but nothing keeps its value small, so a huge or " +
          '"negative" value can wrap around the field and pass its checks',
  });
}

/** For a hint that reads the prover's data, and whose checks involve no input. */
export function warnOfUntiedHint(run: Evaluation, origin: number): void {
  run.warnings.warn(
    run.origins.sourceMap.place(origin),
    Warning.LooseHint,
    "no check ties this hint to an input, so the proof says nothing of what it was computed from",
    "compute the value outside the hint, or assert how it relates to what the hint reads; " +
      "to prove only that such a value exists, make it a private input",
  );
}
