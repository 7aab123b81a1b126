import assert from "node:assert/strict";
import { rootOfUnity } from "../../../lib/math/curve/fft.ts";
import { runOnThisThread } from "../../../lib/math/curve/plan_runner.ts";
import { bytesToNumbers, numbersToBytes } from "../../../lib/math/field/bytes.ts";
import { add, invert, mul, pow, sub } from "../../../lib/math/field/scalar.ts";
import { PackedCircuit } from "../../../lib/proving/groth16/packed_circuit.ts";
import { quotientOnCoset } from "../../../lib/proving/groth16/quotient.ts";
import { matricesOf } from "../../../lib/proving/groth16/zkey.ts";
import { sampleCircuit } from "./circuits.ts";

/** The polynomial through `values` on the domain, at x, by the barycentric formula. */
function interpolate(values, x) {
  const size = BigInt(values.length), root = rootOfUnity(values.length);
  const terms = values.map((value, at) => {
    const point = pow(root, BigInt(at));
    return mul(mul(value, point), invert(sub(x, point)));
  });
  return mul(terms.reduce(add), mul(sub(pow(x, size), 1n), invert(size)));
}

for (const rows of [0, 1, 5, 29, 61]) {
  Deno.test(`the quotient of ${rows} rows agrees with interpolation`, () => {
    const { system, witness } = sampleCircuit({ rows }), circuit = new PackedCircuit(system);
    const { domainSize, wireCount, coefficients } = circuit;
    const sides = [0, 1, 2].map(() => Array(domainSize).fill(0n));
    circuit.forEachTerm((row, side, wire, index) => {
      sides[side][row] = add(sides[side][row], mul(coefficients[index], witness[wire]));
    });
    const expected = sides[0].map((_, at) => {
      const x = pow(rootOfUnity(2 * domainSize), BigInt(2 * at + 1));
      const [a, b, c] = sides.map((values) => interpolate(values, x));
      return sub(mul(a, b), c);
    });
    const key = { domainSize, wireCount, matrices: matricesOf(circuit) };
    for (const isDivided of [false, true]) {
      const steps = quotientOnCoset(key, numbersToBytes(witness), isDivided);
      let step = steps.next();
      while (!step.done) step = steps.next(runOnThisThread(step.value));
      assert.deepEqual(bytesToNumbers(step.value), expected);
    }
  });
}
