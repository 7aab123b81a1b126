// The twin of merkle.ach, on poseidon-lite.
import { requirePeer } from "../../../tests/support/peers.ts";

const { poseidon2 } = requirePeer("poseidon-lite");

function root(leaves) {
  let level = leaves;
  while (level.length > 1) {
    const parents = [];
    for (let i = 0; i < level.length; i += 2) parents.push(poseidon2([level[i], level[i + 1]]));
    level = parents;
  }
  return level[0];
}

console.log(`Field(${root(Array.from({ length: 16384 }, (_, n) => poseidon2([BigInt(n), 0n])))})`);
