/** Proves from files alone: a `.zkey`, and a `.wtns` or circom's witness module with its inputs. */

import { NUMBER_BYTES } from "../../math/field/bytes.ts";
import { ORDER } from "../../math/field/scalar.ts";
import { TaskWorker, unlessAborted } from "../../support/threads/task_worker.ts";
import { faultOfValues, readWtns } from "../r1cs/read_wtns.ts";
import type { Signals } from "../r1cs/signals.ts";
import {
  computeWitness,
  type WitnessOutcome,
  type WitnessRequest,
} from "../r1cs/witness_module.ts";
import { Groth16Error, reading, unreadable } from "./errors.ts";
import type { AsyncWorkOptions, WorkOptions } from "./job.ts";
import { apparentForgeability, checkedVerificationKey } from "./key_fit.ts";
import type { ProvenStatement, VerificationKey } from "./proof.ts";
import { prepareToProve, proveValues, proveValuesAsync } from "./prove.ts";
import { isDevelopmentKey } from "./provenance.ts";
import { type ProvingKey, readZkey } from "./zkey.ts";

export interface NamedBytes {
  /** The name that messages give the file. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** A witness module, and the inputs to give it. */
export interface ModuleInputs {
  readonly wasm: NamedBytes;
  /** The name that messages give the inputs. */
  readonly name: string;
  readonly signals: Signals;
  /** Takes each line of the circuit's `log` statements. */
  readonly onLog?: (line: string) => void;
}

/** The content of a `.wtns` file, or what makes a witness. */
export type WitnessSource = NamedBytes | ModuleInputs;

/** The inputs make a circuit's statement false. */
export class AssertionFailure extends Groth16Error {
  /** `trace` is the module's own text: a line for each template, the innermost first. */
  constructor(inputsName: string, readonly trace: string) {
    const lines = trace.split("\n").filter(Boolean).map((line) =>
      `\n  ${
        line.replace(/^Error in template (\S+?)(?:_\d+)? line: (\d+)/, "in template $1, line $2")
      }`
    );
    super("witness", `The circuit's assertions do not hold for ${inputsName}${lines.join("")}`);
  }
}

/** A key that has been read once, and can prove many times. Its methods throw `Groth16Error`. */
export class FileProver {
  readonly #name: string;
  readonly #key: ProvingKey;

  constructor({ name, bytes }: NamedBytes) {
    this.#name = name;
    this.#key = reading(name, () => readZkey(bytes));
  }

  verificationKey(): VerificationKey {
    return reading(this.#name, () => checkedVerificationKey(this.#key));
  }

  get isDevelopmentKey(): boolean {
    return isDevelopmentKey(this.#key);
  }

  /** Why anyone could forge the key's proofs, if that is so. */
  forgeability(): string | undefined {
    return reading(this.#name, () => apparentForgeability(this.#key));
  }

  /** Makes the witness, if that takes a module, and proves. */
  prove(source: WitnessSource, options?: WorkOptions): ProvenStatement {
    const values = "bytes" in source
      ? this.#valuesInFile(source)
      : valuesFrom(computeWitness(this.#requestFor(source)), source);
    try {
      return proveValues(this.#key, values, options) ?? this.#refuse(source);
    } catch (error) {
      throw this.#named(error);
    } finally {
      values.fill(0);
    }
  }

  async proveAsync(source: WitnessSource, options: AsyncWorkOptions): Promise<ProvenStatement> {
    options.signal?.throwIfAborted();
    const values = "bytes" in source
      ? this.#valuesInFile(source)
      : valuesFrom(await computeInWorker(this.#requestFor(source), options), source);
    try {
      return await proveValuesAsync(this.#key, values, options) ?? this.#refuse(source);
    } catch (error) {
      throw this.#named(error);
    } finally {
      values.fill(0);
    }
  }

  /** Gives a copy, which can be erased while the caller's bytes stay as they are. */
  #valuesInFile({ name, bytes }: NamedBytes): Uint8Array {
    const values = reading(name, () => readWtns(bytes, unreadable));
    const count = values.length / NUMBER_BYTES, { wireCount } = this.#key;
    if (count === wireCount) return new Uint8Array(values);
    throw new Groth16Error(
      "witness",
      `Cannot use ${name}: it is for another circuit than ${this.#name} ` +
        `(wires: ${count}, not ${wireCount})`,
    );
  }

  #requestFor({ wasm, signals }: ModuleInputs): WitnessRequest {
    return { wasm: wasm.bytes, signals, order: ORDER, wireCount: this.#key.wireCount };
  }

  #refuse(source: WitnessSource): never {
    const witness = "bytes" in source ? source.name : `the witness from ${source.wasm.name}`;
    throw new Groth16Error(
      "witness",
      `The proof does not verify: ${witness} does not satisfy the circuit of ${this.#name}, ` +
        "or that key is damaged",
    );
  }

  #named(error: unknown): unknown {
    if (!(error instanceof Groth16Error) || error.kind !== "key") return error;
    return new Groth16Error("key", `Cannot use ${this.#name}: ${error.message}`);
  }
}

/** A module may run for long, or for ever, and only a worker can be stopped. */
async function computeInWorker(
  request: WitnessRequest,
  { threads, signal }: AsyncWorkOptions,
): Promise<WitnessOutcome> {
  if (!threads) return computeWitness(request);
  const worker = new TaskWorker<WitnessRequest, WitnessOutcome>(threads, `${computeWitness}`);
  try {
    const wasm = new Uint8Array(request.wasm);
    const outcome = worker.run({ ...request, wasm }, [wasm.buffer]);
    prepareToProve();
    return await unlessAborted(outcome, signal) ?? computeWitness(request);
  } finally {
    worker.terminate();
  }
}

function valuesFrom({ values, fault, log }: WitnessOutcome, source: ModuleInputs): Uint8Array {
  for (const line of log) source.onLog?.(line);
  if (fault?.kind === "assertion") throw new AssertionFailure(source.name, fault.reason);
  if (fault?.kind === "inputs") {
    throw new Groth16Error("witness", `Cannot use ${source.name}: ${fault.reason}`);
  }
  const reason = fault?.reason ?? faultOfValues(values!);
  if (reason === undefined) return values!;
  throw unreadable(`Cannot use ${source.wasm.name}: ${reason}`);
}
