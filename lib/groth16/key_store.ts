/** Chooses the key for a circuit, and proves with it. */

import { type KeyFile, matchingKeys, type NamedKey, noKeyFits } from "./ceremony_keys.ts";
import type { ConstraintSystem, Witness } from "./constraint_system.ts";
import { DevelopmentKeys, type KeyCache } from "./development_keys.ts";
import { Groth16Error } from "./errors.ts";
import type { WorkOptions } from "./job.ts";
import { PackedCircuit } from "./packed_circuit.ts";
import type { ProvenStatement, VerificationKey } from "./proof.ts";
import { prove } from "./prove.ts";
import { type ProvingKey, verificationKeyOf, writeZkey } from "./zkey.ts";

export interface KeyStoreOptions extends WorkOptions {
  /** Where development keys are kept between runs. */
  readonly cache?: KeyCache;
  /** The most that those kept in memory may take. */
  readonly memoryBytes?: number;
  /** When given, even empty, the key must be one of these, and no setup ever runs. */
  readonly trustedKeys?: readonly KeyFile[];
}

/** A circuit with its key. It can prove many times. */
export interface Prover {
  /** Whether the key comes from a local setup, whose maker could forge proofs. */
  readonly isDevelopmentKey: boolean;
  /** The proof has been verified. */
  prove(witness: Witness): ProvenStatement;
  /** Ask after proving, if there is a witness: only a proof shows that a trusted key fits. */
  verificationKey(): VerificationKey;
  zkey(): Uint8Array;
}

export class KeyStore {
  readonly #options: KeyStoreOptions;
  readonly #development: DevelopmentKeys;

  constructor(options: KeyStoreOptions = {}) {
    this.#options = options;
    this.#development = new DevelopmentKeys(options.cache, options.memoryBytes);
  }

  /** Finds the key, or runs a setup. */
  proverFor(system: ConstraintSystem): Prover {
    const circuit = new PackedCircuit(system);
    const options = this.#options, { trustedKeys } = options;
    return trustedKeys
      ? new CeremonyProver(circuit, matchingKeys(circuit, trustedKeys), options)
      : new DevelopmentProver(circuit, this.#development, options);
  }
}

abstract class KeyedProver implements Prover {
  abstract readonly isDevelopmentKey: boolean;
  abstract prove(witness: Witness): ProvenStatement;
  protected abstract readonly key: ProvingKey;

  constructor(
    protected readonly circuit: PackedCircuit,
    protected readonly options: WorkOptions,
  ) {}

  verificationKey(): VerificationKey {
    return verificationKeyOf(this.key);
  }

  zkey(): Uint8Array {
    return writeZkey(this.key);
  }
}

class DevelopmentProver extends KeyedProver {
  readonly isDevelopmentKey = true;
  protected key: ProvingKey;
  readonly #keys: DevelopmentKeys;

  constructor(circuit: PackedCircuit, keys: DevelopmentKeys, options: WorkOptions) {
    super(circuit, options);
    this.#keys = keys;
    this.key = keys.keyFor(circuit, options);
  }

  prove(witness: Witness): ProvenStatement {
    try {
      return prove(this.circuit, this.key, witness, this.options);
    } catch (error) {
      if (!isKeyError(error)) throw error;
      this.key = this.#keys.rebuild(this.circuit, this.options);
      return prove(this.circuit, this.key, witness, this.options);
    }
  }
}

class CeremonyProver extends KeyedProver {
  /** Circuits that differ only in C share their candidates. The first proof settles it. */
  #candidates: NamedKey[];

  constructor(circuit: PackedCircuit, candidates: NamedKey[], options: WorkOptions) {
    super(circuit, options);
    this.#candidates = candidates;
  }

  /** A development key stays one when it is copied among the trusted. */
  get isDevelopmentKey(): boolean {
    return this.#candidates.some(({ key }) => key.seal);
  }

  protected get key(): ProvingKey {
    if (this.#candidates.length === 1) return this.#candidates[0].key;
    const names = this.#candidates.map(({ name }) => name).join(", ");
    throw new Groth16Error(
      "key",
      `Several trusted keys match this circuit (${names}): keep only one`,
    );
  }

  prove(witness: Witness): ProvenStatement {
    const refusals: string[] = [];
    for (const candidate of this.#candidates) {
      try {
        const statement = prove(this.circuit, candidate.key, witness, this.options);
        this.#candidates = [candidate];
        return statement;
      } catch (error) {
        if (!isKeyError(error)) throw error;
        refusals.push(`${candidate.name}: ${error.message}`);
      }
    }
    throw noKeyFits(refusals);
  }
}

function isKeyError(error: unknown): error is Groth16Error {
  return error instanceof Groth16Error && error.kind === "key";
}
