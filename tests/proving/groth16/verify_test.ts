import assert from "node:assert/strict";
import { bn254 } from "@noble/curves/bn254.js";
import { BASE_ORDER, G2 } from "../../../lib/math/curve/curve.ts";
import { ORDER } from "../../../lib/math/field/scalar.ts";
import { holds } from "../../../lib/proving/groth16/closing_check.ts";
import * as groth16 from "../../../lib/proving/groth16/mod.ts";
import { sampleCircuit } from "./circuits.ts";

const { system, witness } = sampleCircuit({ publicCount: 2 });
const prover = new groth16.KeyStore().proverFor(system);
const good = prover.prove(witness);
const { proof, publicInputs, verificationKey } = good;

/** The prover's own check must agree, except on numbers out of range, which a prover never has. */
function assertRefused(change, reason) {
  const statement = { ...good, ...change }, verdict = groth16.verify(statement);
  assert.equal(verdict.valid, false);
  assert.match(verdict.reason, reason);
  if (/not below|number of public inputs/.test(verdict.reason)) return;
  if (/^(vk_|IC)/.test(verdict.reason)) {
    assert.throws(() => holds(statement), { message: verdict.reason });
  } else assert.equal(holds(statement), false);
}

/** Almost every point of the twist is outside the subgroup. */
function pointOutsideSubgroup() {
  const { Fp2 } = bn254.fields, x = { c0: 1n, c1: 0n };
  const y = Fp2.sqrt(Fp2.add(x, { c0: G2.b[0], c1: G2.b[1] }));
  return [x.c0, x.c1, y.c0, y.c1];
}

Deno.test("proofs of one witness verify, and share no point", () => {
  const again = prover.prove(witness);
  assert.deepEqual([good, again].map(groth16.verify), [{ valid: true }, { valid: true }]);
  for (const name of ["a", "b", "c"]) assert.notDeepEqual(again.proof[name], proof[name]);
});

Deno.test("a key is written the same, whether the prover or the verifier has paired it", () => {
  const [known, unknown] = [verificationKey, { ...verificationKey }];
  assert.equal(groth16.verificationKeyToJson(known), groth16.verificationKeyToJson(unknown));
});

Deno.test("other public inputs are refused", () => {
  assertRefused({ publicInputs: publicInputs.toReversed() }, /does not hold/);
  assertRefused({ publicInputs: [0n, 0n] }, /does not hold/);
  assertRefused({ publicInputs: publicInputs.slice(1) }, /is 1, and the key takes 2/);
  assertRefused({ publicInputs: [...publicInputs, 0n] }, /is 3, and the key takes 2/);
  assertRefused(
    { publicInputs: publicInputs.with(1, publicInputs[1] + ORDER) },
    /input 1 is not below/,
  );
});

Deno.test("a proof is tied to an input that no constraint mentions", () => {
  const empty = { wireCount: 2, publicCount: 1, privateCount: 0, constraints: [] };
  const statement = new groth16.KeyStore().proverFor(empty).prove([1n, 5n]);
  assertRefused({ ...statement, publicInputs: [6n] }, /does not hold/);
});

Deno.test("a witness of bits, whose wires are summed apart from the quotient, proves", () => {
  const bits = Array.from({ length: 60 }, (_, at) => at % 3 ? 0n : 1n);
  const constraints = bits.map((_, at) => {
    const wire = { wires: [at], coefficients: [1n] };
    return { a: wire, b: wire, c: wire };
  });
  const booleans = { wireCount: bits.length, publicCount: 20, privateCount: 39, constraints };
  const statement = new groth16.KeyStore().proverFor(booleans).prove(bits);
  assert.deepEqual(groth16.verify(statement), { valid: true });
});

Deno.test("every point must be canonical, on its curve and in its subgroup", () => {
  const places = [
    ...["a", "b", "c"].map((
      name,
    ) => [proof[name], (point) => ({ proof: { ...proof, [name]: point } })]),
    ...["alpha", "beta", "gamma", "delta"].map((name) => [
      verificationKey[name],
      (point) => ({ verificationKey: { ...verificationKey, [name]: point } }),
    ]),
  ];
  for (const [point, replace] of places) {
    assertRefused(
      replace(point.with(-1, point.at(-1) + BASE_ORDER)),
      /coordinate that is not below/,
    );
    assertRefused(replace(point.with(0, point[0] ^ 1n)), /not on the curve/);
    assertRefused(replace([...point].fill(0n, point.length / 2)), /not on the curve/);
    assertRefused(replace(point.map(() => 0n)), /infinity/);
    if (point.length === 4) assertRefused(replace(pointOutsideSubgroup()), /subgroup/);
  }
  const inputs = verificationKey.inputs.with(2, [1n, 1n]);
  assertRefused({ verificationKey: { ...verificationKey, inputs } }, /IC\[2\] is not on the curve/);
});

Deno.test("JSON reads back, with infinity, a byte-order mark and CRLF", () => {
  const resaved = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;
  const odd = { ...proof, b: [0n, 0n, 0n, 0n], c: [0n, 0n] };
  for (const value of [proof, odd]) {
    assert.deepEqual(groth16.proofFromJson(resaved(groth16.proofToJson(value))), value);
  }
  const keyText = groth16.verificationKeyToJson(verificationKey);
  assert.deepEqual(groth16.verificationKeyFromJson(resaved(keyText)), verificationKey);
  assert.deepEqual(groth16.publicInputsFromJson(`["7", "0x1F", ${ORDER}]`), [7n, 31n, ORDER]);
});

Deno.test("JSON of the wrong shape is unreadable, and the message says where", () => {
  const proofWith = (change) =>
    JSON.stringify({ ...JSON.parse(groth16.proofToJson(proof)), ...change });
  const key = JSON.parse(groth16.verificationKeyToJson(verificationKey));
  const cases = [
    [groth16.proofFromJson, "", /not JSON/],
    [groth16.proofFromJson, "[]", /a proof should be a JSON object, but is a list/],
    [groth16.proofFromJson, "{}", /pi_a, but it is missing/],
    [groth16.proofFromJson, proofWith({ protocol: "plonk" }), /protocol is "plonk"/],
    [groth16.proofFromJson, proofWith({ curve: "bls12381" }), /curve is "bls12381"/],
    [groth16.proofFromJson, proofWith({ pi_c: ["1", "2"] }), /pi_c should have 3 items/],
    [groth16.proofFromJson, proofWith({ pi_c: ["1", "2", "2"] }), /pi_c is not an affine point/],
    [groth16.proofFromJson, proofWith({ pi_b: ["1", "2", "1"] }), /a list for pi_b\[0\]/],
    [groth16.verificationKeyFromJson, JSON.stringify({ ...key, nPublic: 1 }), /nPublic is 1/],
    [groth16.publicInputsFromJson, "{}", /a list for the public inputs/],
    ...['""', '"-1"', '" 1"', "1.5", "1e3", "null", "[1]"].map((item) => [
      groth16.publicInputsFromJson,
      `["1", ${item}]`,
      /public input 1 should be a string of digits/,
    ]),
  ];
  for (const [read, text, message] of cases) {
    assert.throws(() => read(text), { kind: "unreadable", message }, text);
  }
});
