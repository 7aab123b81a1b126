/**
 * Finds a circuit's key among the files of ceremonies.
 *
 * A `.zkey` states its sizes and the matrices A and B, but C only in encrypted form. So a file that
 * passes here has still to show, by a proof that verifies, that it agrees with the circuit's C.
 */

import { Groth16Error } from "./errors.ts";
import { bytesToHex, equalBytes } from "./noble.ts";
import type { PackedCircuit } from "./packed_circuit.ts";
import { validateKey } from "./verify.ts";
import {
  CEREMONY_HASH_BYTES,
  contributionCount,
  matricesOf,
  type ProvingKey,
  readZkey,
  verificationKeyOf,
} from "./zkey.ts";

export interface KeyFile {
  /** For messages. */
  readonly name: string;
  read(): Uint8Array;
}

export interface NamedKey {
  readonly name: string;
  readonly key: ProvingKey;
}

/**
 * The keys that may fit, by name; there is at least one. A ceremony leaves a file after each
 * contribution, and of those only the last is given.
 */
export function matchingKeys(circuit: PackedCircuit, files: readonly KeyFile[]): NamedKey[] {
  const matrices = matricesOf(circuit);
  const byCeremony = new Map<string, NamedKey>();
  const refusals: string[] = [];
  for (const file of files.toSorted((a, b) => a.name < b.name ? -1 : 1)) {
    try {
      const key = readZkey(file.read());
      checkFit(circuit, matrices, key);
      const ceremony = bytesToHex(key.ceremony.subarray(0, CEREMONY_HASH_BYTES));
      const rival = byCeremony.get(ceremony);
      if (rival && contributionCount(rival.key) >= contributionCount(key)) continue;
      byCeremony.set(ceremony, { name: file.name, key });
    } catch (error) {
      refusals.push(`${file.name}: ${error instanceof Error ? error.message : error}`);
    }
  }
  if (byCeremony.size === 0) throw noKeyFits(refusals);
  return [...byCeremony.values()];
}

export function noKeyFits(refusals: readonly string[]): Groth16Error {
  const reasons = refusals.map((line) => `\n  ${line}`).join("") || " there is no .zkey file";
  return new Groth16Error("key", `No trusted key matches this circuit:${reasons}`);
}

function checkFit(circuit: PackedCircuit, matrices: Uint8Array, key: ProvingKey): void {
  const refuse = (reason: string): never => {
    throw new Groth16Error("key", reason);
  };
  const sizes = { publicCount: "public inputs", wireCount: "wires", domainSize: "padded rows" };
  for (const [size, what] of Object.entries(sizes) as [keyof typeof sizes, string][]) {
    if (key[size] === circuit[size]) continue;
    refuse(`it is for another circuit (${what}: ${key[size]}, not ${circuit[size]})`);
  }
  if (!equalBytes(key.matrices, matrices)) refuse("it is for a circuit with other constraints");
  const verificationKey = verificationKeyOf(key);
  if (verificationKey.gamma.every((value, at) => value === verificationKey.delta[at])) {
    refuse(
      "it has no phase-2 contribution (gamma equals delta), so anyone could forge its proofs; " +
        "run `snarkjs zkey contribute` on it",
    );
  }
  const verdict = validateKey(verificationKey);
  if (!verdict.valid) refuse(`it is damaged: ${verdict.reason}`);
}
