import assert from "node:assert/strict";
import { plainPoseidon, poseidon } from "../../lib/field/poseidon.ts";
import { buildPoseidonKernel } from "../../lib/field/poseidon_kernel.ts";
import { requirePeer } from "../support/peers.ts";
import { EDGE_SCALARS, seededScalars } from "../support/scalars.ts";

const kernel = buildPoseidonKernel();

Deno.test("the hash of 1 and 2 is circomlib's", () => {
  const expected = 7853200120776062878684798364095072458815029376092732009249414926327459813530n;
  assert.equal(kernel(1n, 2n), expected);
  assert.equal(plainPoseidon(1n, 2n), expected);
});

Deno.test("the kernel agrees with the definition at the edges of the field", () => {
  for (const a of EDGE_SCALARS) {
    for (const b of EDGE_SCALARS.slice(0, 4)) assert.equal(kernel(a, b), plainPoseidon(a, b));
  }
});

Deno.test("the hash agrees with poseidon-lite, before and after the kernel takes over", () => {
  const { poseidon2 } = requirePeer("poseidon-lite");
  seededScalars(1000).reduce((a, b) => {
    assert.equal(poseidon(a, b), poseidon2([a, b]));
    return b;
  });
});
