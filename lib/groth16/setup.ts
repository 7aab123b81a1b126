/**
 * A single-party setup, after Groth, "On the Size of Pairing-based Non-interactive Arguments"
 * (2016). Whoever learns its five secrets can prove anything, so they never leave this file.
 */

import { NUMBER_BYTES, numbersToBytes } from "../field/bytes.ts";
import { type Curve, G1, G2 } from "../field/curve.ts";
import { Domain } from "../field/fft.ts";
import { generatorMultiples } from "../field/fixed_base.ts";
import type { OnFraction } from "../field/group.ts";
import { invert, mul, pow, sub } from "../field/scalar.ts";
import { Vector } from "../field/vector.ts";
import type { Workspace } from "../field/workspace.ts";
import { type OnProgress, progressOfSteps, randomScalar, runJob } from "./job.ts";
import { concatBytes, hexToBytes } from "./noble.ts";
import { A, B, C, type PackedCircuit } from "./packed_circuit.ts";
import { CEREMONY_HASH_BYTES, matricesOf, type ProvingKey } from "./zkey.ts";

type Secrets = Record<"tau" | "alpha" | "beta" | "gamma" | "delta", bigint>;

export function setUp(circuit: PackedCircuit, onProgress?: OnProgress): ProvingKey {
  const { wireCount, publicCount, domainSize } = circuit;
  const [tau, alpha, beta, gamma, delta] = Array.from({ length: 5 }, randomScalar);
  const secrets = { tau, alpha, beta, gamma, delta };
  const steps = progressOfSteps("setup", [3 * wireCount + domainSize, 2 * wireCount], onProgress);
  return runJob((workspace) => {
    const domain = new Domain(workspace, domainSize);
    const columns = columnsAt(circuit, domain.lagrangeAt(tau));
    const combined = combineColumns(circuit, columns, secrets).encode();
    const inputBytes = (publicCount + 1) * NUMBER_BYTES;
    const inG1 = toPoints(workspace, G1, steps[0], {
      alpha: numbersToBytes([alpha]),
      beta1: numbersToBytes([beta]),
      delta1: numbersToBytes([delta]),
      inputs: combined.subarray(0, inputBytes),
      a: columns[A].encode(),
      b1: columns[B].encode(),
      c: combined.subarray(inputBytes),
      h: quotientBasis(domain, secrets).encode(),
    });
    const inG2 = toPoints(workspace, G2, steps[1], {
      beta2: numbersToBytes([beta]),
      gamma2: numbersToBytes([gamma]),
      delta2: numbersToBytes([delta]),
      b2: columns[B].encode(),
    });
    const ceremony = new Uint8Array(CEREMONY_HASH_BYTES + 4), matrices = matricesOf(circuit);
    ceremony.set(hexToBytes(circuit.hash));
    return { wireCount, publicCount, domainSize, ...inG1, ...inG2, matrices, ceremony };
  });
}

/** For each matrix and each wire, the value at tau of the polynomial through its column. */
function columnsAt(circuit: PackedCircuit, lagrange: Vector): Vector[] {
  const { workspace } = lagrange;
  const coefficients = Vector.decode(workspace, numbersToBytes(circuit.coefficients));
  const columns = [A, B, C].map(() => new Vector(workspace, circuit.wireCount));
  circuit.forEachTerm((row, side, wire, index) =>
    workspace.scalars.addProduct(columns[side].at(wire), coefficients.at(index), lagrange.at(row))
  );
  return columns;
}

/** `beta A + alpha B + C`, over gamma for a public wire, and over delta for the others. */
function combineColumns(circuit: PackedCircuit, columns: Vector[], secrets: Secrets): Vector {
  const { workspace } = columns[A];
  const [publicFactors, privateFactors] = [secrets.gamma, secrets.delta].map(invert)
    .map((scale) =>
      Vector.of(workspace, mul(secrets.beta, scale), mul(secrets.alpha, scale), scale)
    );
  const combined = new Vector(workspace, circuit.wireCount);
  for (let wire = 0; wire < combined.length; wire++) {
    const factors = wire <= circuit.publicCount ? publicFactors : privateFactors;
    columns.forEach((column, side) =>
      workspace.scalars.addProduct(combined.at(wire), factors.at(side), column.at(wire))
    );
  }
  return combined;
}

/**
 * `A B - C` is zero on the domain, so its values on the coset fix it. These are the Lagrange
 * polynomials of the coset's points among both sets together, at tau, over delta.
 */
function quotientBasis(domain: Domain, { tau, delta }: Secrets): Vector {
  const zeroOnDomain = sub(1n, pow(tau, BigInt(domain.size)));
  return domain.lagrangeAt(
    mul(tau, invert(domain.shift)),
    mul(zeroOnDomain, invert(mul(2n, delta))),
  );
}

/** Multiplies the generator by every list of scalars, through one table, and erases the lists. */
function toPoints<Name extends string>(
  workspace: Workspace,
  curve: Curve,
  onFraction: OnFraction,
  lists: Record<Name, Uint8Array>,
): Record<Name, Uint8Array> {
  const entries = Object.entries<Uint8Array>(lists);
  const scalars = concatBytes(...entries.map(([, list]) => list));
  for (const [, list] of entries) list.fill(0);
  try {
    const points = generatorMultiples(workspace, curve, scalars, onFraction);
    let end = 0;
    return Object.fromEntries(entries.map(([name, { length }]) => [
      name,
      points.subarray(end, end += length / NUMBER_BYTES * curve.encodedBytes),
    ])) as Record<Name, Uint8Array>;
  } finally {
    scalars.fill(0);
  }
}
