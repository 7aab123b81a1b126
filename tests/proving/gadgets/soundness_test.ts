import assert from "node:assert/strict";
import { constant, ONE, ZERO } from "../../../lib/proving/gadgets/mod.ts";
import { BASE } from "../../../lib/math/curve/babyjub.ts";
import { ORDER } from "../../../lib/math/field/scalar.ts";
import { findForgery, satisfies, withoutConstraint } from "../../harness/cheat.ts";
import { circuitOf, declare, publish, TestBuilder, tuples } from "./harness.ts";
import { apply, expected, LARGE, SMALL } from "./operations.ts";

const TOP = ORDER - 1n;
const MODES = [true, false].flatMap((optimize) =>
  [false, true].map((guarded) => ({ optimize, guarded }))
);

/** The results leave the guard unselected, so that any freedom under a guard of 0 shows. */
function build(op, { optimize, guarded }) {
  const builder = new TestBuilder();
  const [flag, ...operands] = declare(builder, 1 + op.arity);
  const results = builder.when(guarded ? flag : ONE, () => apply(op, builder, operands));
  return publish(builder, results, optimize);
}

/** Each case with the guard at 1 and, where there is a guard, at 0. */
function withFlags(cases, { guarded }) {
  return (guarded ? [1n, 0n] : [1n]).flatMap((flag) => cases.map((xs) => [flag, ...xs]));
}

function checkGadget(op, cases, effort) {
  for (const mode of MODES) {
    const { circuit, outputs, resultsFor } = build(op, mode);
    for (const operands of withFlags(cases, mode)) {
      const results = resultsFor(operands), inputs = [...operands, ...results];
      const right = operands[0] ? expected(op, operands.slice(1)) : results;
      const label = `${JSON.stringify(mode)} on ${operands}`;
      const { witness } = circuit.solve(inputs);
      assert.deepEqual(witness && results, right, label);
      if (witness) assert.ok(satisfies(circuit.system, witness), label);
      assert.equal(findForgery(circuit, inputs, { outputs, ...effort }), undefined, label);
    }
  }
}

function smallCases({ arity }) {
  if (arity === 1) return tuples([0n, 1n, 2n, 3n, 4n, 7n, 8n, TOP], 1);
  if (arity === 2) {
    return [...tuples([0n, 1n, 3n, TOP], 2), [7n, 2n], [2n, 1n], [8n, 3n], [1n, 2n], [3n, 8n]];
  }
  return [0n, 1n, 2n, 3n, TOP].flatMap((first) => [[first, 5n, 9n], [first, 0n, 0n]]);
}

for (const [name, op] of Object.entries(SMALL)) {
  Deno.test(`${name} is right, and no cheat changes it`, () => checkGadget(op, smallCases(op), {}));
}

const LARGE_CASES = {
  widestRange: [[2n ** 253n - 1n], [2n ** 253n], [TOP], [0n]],
  widestLess: [[2n ** 252n - 1n, 0n], [0n, 2n ** 252n - 1n], [0n, 2n ** 252n], [TOP, 5n]],
  widestLessOrEqual: [[2n ** 252n - 1n, 2n ** 252n - 1n], [5n, TOP]],
  widestDivision: [[2n ** 126n - 1n, 1n], [5n, 2n ** 126n - 1n], [2n ** 126n, 3n], [0n, 0n]],
  poseidon: [[1n, TOP]],
  poseidonOfOne: [[TOP]],
  poseidonOfThree: [[0n, 1n, TOP]],
  canonicalBits: [[0n], [TOP]],
  fieldLess: [[TOP, TOP], [0n, TOP]],
  addPoints: [[BASE.x, BASE.y], [0n, TOP], [1n, 1n]],
  multiplyPoint: [[BASE.x, BASE.y, 1023n], [0n, TOP, 5n], [0n, 0n, 1n]],
  multiplyBase: [[0n], [1023n], [1024n]],
  merkleRoot: [[0n, 3n, 4n], [1n, 3n, 4n], [2n, 3n, 4n]],
};

for (const [name, op] of Object.entries(LARGE)) {
  Deno.test(`${name} is right, and no cheat changes it`, () => {
    assert(name in LARGE_CASES, `${name} needs operands in LARGE_CASES`);
    checkGadget(op, LARGE_CASES[name], { maxWires: 4, repairs: 0 });
  });
}

/** The constraints that can be removed without the cheat finding a forgery. */
function unmissed(op, mode, cases, effort) {
  const { circuit, outputs, resultsFor } = build(op, mode);
  const starts = [...withFlags(cases, mode), ...cases.map((xs) => [2n, ...xs])]
    .map((operands) => [...operands, ...resultsFor(operands)]);
  return [...circuit.system.constraints.keys()].filter((index) => {
    const options = { outputs, system: withoutConstraint(circuit.system, index), ...effort };
    return !starts.some((inputs) => findForgery(circuit, inputs, options));
  });
}

for (const [name, op] of Object.entries(SMALL)) {
  if (op.overlaps) continue;
  Deno.test(`the cheat succeeds if ${name} loses any constraint`, () => {
    const spare = MODES.map((mode) => unmissed(op, mode, smallCases(op), { repairs: 2 }));
    const message =
      `for each mode, the cheat found no forgery without these rows: ${JSON.stringify(spare)}. ` +
      "They may still stop a product from wrapping at a larger width, so unless you can prove them " +
      "spare at the widest, keep them and write `{ ...operation(...), overlaps: true }`";
    assert.deepEqual(spare, MODES.map(() => []), message);
  });
}

Deno.test("each constraint of a hash is needed, and no wire of it can change", () => {
  const { circuit, outputs, resultsFor } = build(LARGE.poseidon, MODES[0]);
  const operands = [1n, 3n, 4n], inputs = [...operands, ...resultsFor(operands)];
  const { witness } = circuit.solve(inputs);
  for (let wire = 1 + inputs.length; wire < witness.length; wire++) {
    assert.ok(!satisfies(circuit.system, witness.with(wire, witness[wire] + 1n)), `wire ${wire}`);
  }
  const system = withoutConstraint(circuit.system, circuit.system.constraints.length - 1);
  assert.ok(findForgery(circuit, inputs, { outputs, system, maxWires: 1 }));
});

Deno.test("a remainder past its divisor is refused, though the sum is right", () => {
  for (const mode of MODES) {
    const { circuit, resultsFor } = build(SMALL.division, mode);
    assert.deepEqual(resultsFor([1n, 7n, 2n]), [3n, 1n]);
    for (const lie of [[2n, 3n], [0n, 7n], [4n, TOP]]) {
      assert.equal(findForgery(circuit, [1n, 7n, 2n, ...lie], { repairs: 2 }), undefined);
    }
  }
});

const FALSE_CONSTANTS = {
  assert: (b) => b.assert(ZERO),
  assertOfTwo: (b) => b.assert(constant(2n)),
  assertEqual: (b) => b.assertEqual(constant(3n), constant(4n)),
  cancelled: (b, x) => b.assertEqual(b.add(x, ONE), x),
  bool: (b, x) => b.select(constant(2n), x, x),
  range: (b) => b.rangeCheck(constant(256n), 8),
  negativeRange: (b) => b.decompose(constant(-1n), 253),
  comparison: (b, x) => b.less(constant(-1n), x),
  division: (b, x) => b.div(x, b.sub(x, x)),
  zeroByZero: (b) => b.div(ZERO, ZERO),
  power: (b) => b.pow(ZERO, -1n),
  intDiv: (b, x) => b.intDiv(x, ZERO, 8),
  wideDivisor: (b, x) => b.intMod(x, constant(256n), 8),
  index: (b, x) => b.pick([x, x], constant(2n)),
  emptyList: (b, x) => b.pick([], x),
};

for (const [name, body] of Object.entries(FALSE_CONSTANTS)) {
  Deno.test(`a false ${name} check outlives folding, and forces its guard to 0`, () => {
    for (const optimize of [true, false]) {
      const plain = circuitOf((b, x) => body(b, x), optimize);
      assert.ok(plain.solve([1n]).failure);
      assert.equal(findForgery(plain, [1n], { maxWires: 8 }), undefined);

      const guarded = circuitOf((b, x, y) => b.when(b.equal(y, x), () => body(b, x)), optimize);
      assert.ok(satisfies(guarded.system, guarded.solve([1n, 2n]).witness));
      assert.ok(guarded.solve([1n, 1n]).failure);
      assert.equal(findForgery(guarded, [1n, 1n], { maxWires: 8 }), undefined);
    }
  });
}

const UNUSED_RESULTS = {
  "0 * (x / y)": [(b, x, y) => b.mul(ZERO, b.div(x, y)), [1n, 0n]],
  "0 / x": [(b, x) => b.div(ZERO, x), [0n]],
  "x / x": [(b, x) => b.div(x, x), [0n]],
  "mux(c, x, x)": [(b, c, x) => b.select(c, x, x), [2n, 5n]],
  "x && false": [(b, x) => b.and(x, ZERO), [2n]],
  "true || x": [(b, x) => b.or(ONE, x), [2n]],
  "x < x": [(b, x) => b.less(x, x), [TOP]],
  "[1, 1][i]": [(b, i) => b.pick([ONE, ONE], i), [2n]],
  "[x][i]": [(b, i, x) => b.pick([x], i), [1n, 1n]],
  "int_mod(x, 1)": [(b, x) => b.intMod(x, ONE, 4), [16n]],
  "if c {}": [(b, c) => b.when(c, () => {}), [2n]],
};

Deno.test("a check stays when its result is unused or constant", () => {
  for (const [name, [body, inputs]] of Object.entries(UNUSED_RESULTS)) {
    const circuit = circuitOf(body);
    assert.ok(circuit.solve(inputs).failure, name);
    assert.equal(findForgery(circuit, inputs, { maxWires: 8 }), undefined, name);
  }
});

/** Builds `first` under a guard of 0, and then `op` on the same operands. */
function checkAfterGuard(first, op, inOtherArm, label) {
  const builder = new TestBuilder();
  const [flag, ...operands] = declare(builder, 4);
  const run = () => apply(op, builder, operands);
  builder.when(flag, () => apply(first, builder, operands));
  const results = inOtherArm ? builder.when(builder.not(flag), run) : run();
  const { circuit, resultsFor } = publish(builder, results, true);
  for (const xs of smallCases(op)) {
    const inputs = [0n, ...xs, 0n, 0n].slice(0, 4), got = resultsFor(inputs);
    const { witness } = circuit.solve([...inputs, ...got]);
    assert.deepEqual(witness && got, expected(op, xs), `${label} on ${xs}`);
  }
}

Deno.test("nothing learned under a guard is used after it, or in the other arm", () => {
  for (const [firstName, first] of Object.entries(SMALL)) {
    for (const [name, op] of Object.entries(SMALL)) {
      for (const inOtherArm of [false, true]) {
        checkAfterGuard(first, op, inOtherArm, `${name} after ${firstName}`);
      }
    }
  }
});

Deno.test("a bound is not carried through a sum or a product that can wrap", () => {
  const wrapping = [
    [(b, x, y) => b.sub(x, y), 8, [1n, 2n]],
    [(b, x, y) => b.add(x, y), 253, [2n ** 253n - 1n, 1n]],
    [(b, x, y) => b.mul(x, y), 127, [2n ** 127n - 1n, 2n ** 126n + 1n]],
    [(b, x) => b.div(x, constant(2n)), 8, [1n, 0n]],
    [(b, x, y) => b.select(b.equal(x, y), x, b.neg(y)), 8, [1n, 2n]],
  ];
  for (const [combine, bits, inputs] of wrapping) {
    const circuit = circuitOf((b, x, y) => {
      for (const side of [x, y]) b.rangeCheck(side, bits);
      b.rangeCheck(combine(b, x, y), 252);
    });
    assert.equal(circuit.solve(inputs).failure?.values[1], 252n, `${combine}`);
    assert.equal(findForgery(circuit, inputs, { maxWires: 4 }), undefined);
  }
});

Deno.test("integer division by each constant is right for every dividend", () => {
  for (const [divisor, dividend] of tuples([0n, 1n, 2n, 3n, 4n, 5n, 6n, 7n, 8n], 2)) {
    const builder = new TestBuilder(), [x] = declare(builder, 1);
    const results = apply(SMALL.division, builder, [x, constant(divisor)]);
    const { circuit, outputs, resultsFor } = publish(builder, results, true);
    const got = resultsFor([dividend]), inputs = [dividend, ...got];
    assert.deepEqual(
      circuit.solve(inputs).witness && got,
      expected(SMALL.division, [dividend, divisor]),
    );
    assert.equal(findForgery(circuit, inputs, { outputs }), undefined);
  }
});
