import assert from "node:assert/strict";
import { BASE_ORDER } from "../../lib/field/curve.ts";
import { ORDER } from "../../lib/field/scalar.ts";
import { KeyStore, solidityCalldata, solidityVerifier } from "../../lib/groth16/mod.ts";
import { Ethereum } from "../support/peers.ts";
import { sampleCircuit } from "./circuits.ts";

Deno.test("the Solidity verifier", async (t) => {
  await using ethereum = new Ethereum();
  for (const publicCount of [0, 1, 3]) {
    await t.step(`with ${publicCount} public inputs`, async () => {
      const { system, witness } = sampleCircuit({ publicCount });
      const { proof, publicInputs, verificationKey } = new KeyStore().proverFor(system).prove(
        witness,
      );
      const source = solidityVerifier(verificationKey);
      const { signature, verifyProof } = await ethereum.deploy(source, {
        optimize: publicCount !== 3,
      });
      const accepts = (change, inputs = publicInputs) =>
        verifyProof(solidityCalldata({ ...proof, ...change }, inputs));

      const signals = publicCount ? `,uint256[${publicCount}]` : "";
      assert.equal(signature, `verifyProof(uint256[2],uint256[2][2],uint256[2]${signals})`);
      assert.equal(await accepts({}), true);
      assert.equal(await accepts({ c: proof.a }), false);
      assert.equal(await accepts({ a: [proof.a[0], proof.a[1] + BASE_ORDER] }), false);
      assert.equal(await accepts({ a: [proof.a[0] + BASE_ORDER, proof.a[1]] }), false);
      assert.equal(await accepts({ c: [1n, 1n] }), false);
      for (const [at, input] of publicInputs.entries()) {
        assert.equal(await accepts({}, publicInputs.with(at, input + 1n)), false);
        assert.equal(await accepts({}, publicInputs.with(at, input + ORDER)), false);
      }
    });
  }
});

Deno.test("calldata refuses a number that no uint256 holds", () => {
  const proof = { a: [1n, 2n], b: [1n, 2n, 3n, 4n], c: [1n, 2n] };
  assert.throws(() => solidityCalldata(proof, [1n << 256n]), /does not fit in a uint256/);
});
