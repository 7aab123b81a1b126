import assert from "node:assert/strict";
import { findForgery, satisfies } from "../support/cheat.ts";
import { run } from "../support/run.ts";
import { Bodies } from "./random_bodies.ts";
import { circuitOf } from "./support.ts";

const SEEDS = Number(Deno.env.get("CIRCUIT_SEEDS") ?? 80);
const TRIALS = 6;

/** What the VM computes, or `undefined` if it raises an error. */
function resultOf(source, inputs) {
  const call = `print(f(${inputs.map((x) => `0p${x}`)}).to_string())`;
  const { lines, error } = run(`${source}\n${call}`, { engine: "interpreter" });
  if (error) assert.match(error.kind, /^(AssertionFailed|DivisionByZero|OutOfBounds)$/);
  return error ? undefined : BigInt(lines[0]);
}

/** Gives `undefined` for a circuit that is seen to be false of all inputs. */
function build(source, options) {
  try {
    const head = "circuit claim(out: Public, a: Witness, b: Witness, c: Witness)";
    return circuitOf(`${source}\n${head} { assert_eq(f(a, b, c), out) }`, options);
  } catch (error) {
    if (error.kind !== "ProveBlockFailed" && error.kind !== "OutOfBounds") throw error;
  }
}

Deno.test("random bodies accept exactly what the VM computes", () => {
  const counts = { accepted: 0, refused: 0 };
  for (let seed = 1; seed <= SEEDS; seed++) {
    const random = new Bodies(seed * 7919), source = `fn f(a, b, c) { ${random.body()} }`;
    const circuit = build(source, { optimize: seed % 3 !== 0, stress: seed % 20 === 0 });
    for (let trial = 0; trial < TRIALS; trial++) {
      const inputs = [0, 1, 2].map(() => BigInt(random.below(4)));
      const result = resultOf(source, inputs), context = `seed ${seed} on ${inputs}\n${source}`;
      const values = [result ?? 0n, ...inputs], solution = circuit?.constraints.solve(values);
      assert.equal(solution?.witness !== undefined, result !== undefined, context);
      counts[result === undefined ? "refused" : "accepted"]++;
      if (!circuit) continue;
      if (solution.witness) assert(satisfies(circuit.system, solution.witness), context);
      const isTrue = ([out]) => out === result;
      const cheat = { outputs: ["out"], isTrue, maxWires: trial === 0 ? 4 : 0, repairs: 0 };
      assert.equal(findForgery(circuit.constraints, values, cheat), undefined, context);
    }
  }
  assert(Math.min(counts.accepted, counts.refused) > SEEDS, JSON.stringify(counts));
});
