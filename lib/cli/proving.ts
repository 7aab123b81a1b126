/** What the commands that prove have in common: keys, progress, and reports about a circuit. */

import type { CompiledCircuit } from "../circuit/mod.ts";
import { CircuitProver, type ProverOptions } from "../circuit/prover.ts";
import { KeyStore, type OnProgress } from "../groth16/mod.ts";
import { keyCache, keyFilesIn } from "../host/keys.ts";
import { hostThreads } from "../host/threads.ts";
import type { Call } from "./call.ts";
import { showCircuitStats } from "./circuit_stats.ts";
import type { ProgramFile } from "./program_file.ts";
import { plain, type Terminal } from "./terminal.ts";

/** Work that is over sooner than this shows no progress. */
const QUIET_MILLISECONDS = 300;

/** The proofs of one command. It says each thing once, however often a circuit is built. */
export class Proving {
  readonly keys: KeyStore;
  readonly #said = new Set<string>();

  constructor(private readonly call: Call, private readonly file: ProgramFile) {
    const folder = call.text("trusted-key-dir");
    const source = folder === undefined
      ? { cache: keyCache() }
      : { trustedKeys: keyFilesIn(folder) };
    this.keys = new KeyStore({
      ...source,
      threads: hostThreads(),
      onProgress: progressOn(call.terminal),
    });
  }

  vmProver(around?: ProverOptions["around"]): CircuitProver {
    return new CircuitProver({
      around,
      keys: this.keys,
      onCircuit: (circuit) => this.describe(circuit),
      onDevelopmentKey: () => this.warnOfDevelopmentKey(),
    });
  }

  describe(circuit: CompiledCircuit): void {
    const { call, file } = this;
    for (const notice of circuit.notices()) {
      if (!this.#isNew(JSON.stringify(notice))) continue;
      const { level, message, advice, place } = notice;
      const spans = place.file ? [file.spanAt(place.file, place.line!, place.column!)] : [];
      call.terminal.report({ ...plain(level, message, advice), spans });
    }
    const stats = call.isOn("circuit-stats") ? showCircuitStats(circuit, file) : undefined;
    if (stats && this.#isNew(stats)) call.terminal.say(stats);
  }

  warnOfDevelopmentKey(): void {
    if (this.call.isOn("insecure-dev-setup") || !this.#isNew("development key")) return;
    this.call.terminal.report(plain(
      "warning",
      "using a development key: it comes from a local setup, whose maker could forge proofs",
      "for real use pass `--trusted-key-dir DIR`; `--insecure-dev-setup` silences this",
    ));
  }

  #isNew(text: string): boolean {
    return this.#said.size < this.#said.add(text).size;
  }
}

function progressOn(terminal: Terminal): OnProgress {
  let quietUntil: number | undefined;
  return ({ stage, fraction }) => {
    quietUntil ??= performance.now() + QUIET_MILLISECONDS;
    if (fraction >= 1) {
      quietUntil = undefined;
      terminal.showProgress("");
    } else if (performance.now() > quietUntil) {
      const work = stage === "setup" ? "Making a development key" : "Proving";
      terminal.showProgress(`${work}: ${Math.floor(100 * fraction)}%`);
    }
  };
}
