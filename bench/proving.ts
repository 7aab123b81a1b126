/**
 * Proving from source, beside snarkjs on the same key and witness. Ours uses one thread, and snarkjs
 * every core. `--quick` leaves out the chain, which takes minutes.
 */

import { parse } from "smol-toml";
import { BUILTIN_NAMES } from "../lib/builtins/registry.ts";
import { compileCircuit, type CompiledCircuit, inputValues } from "../lib/circuit/mod.ts";
import { compileProgram } from "../lib/compiler/compile.ts";
import type { Witness } from "../lib/groth16/constraint_system.ts";
import { KeyStore, writeWtns } from "../lib/groth16/mod.ts";
import { keyCache } from "../lib/host/keys.ts";
import { scratchFolder, Snarkjs, snarkjsCommand } from "../tests/support/peers.ts";
import { ACH, bestOf, pathTo, printRow } from "./timing.ts";

const RUNS = 3;

async function fastest(work: () => unknown): Promise<number> {
  let best = Infinity;
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

function report(name: string, ours: number, theirs: number): void {
  printRow(name, [
    `${ours.toFixed(2)} s`,
    `${theirs.toFixed(2)} s`,
    `${(ours / theirs).toFixed(2)}x`,
  ]);
}

function compileAndSolve(source: string, inputs: string): [CompiledCircuit, Witness] {
  const options = { name: "bench.ach", builtins: BUILTIN_NAMES };
  const { circuit } = compileCircuit(compileProgram(Deno.readFileSync(source), options).program);
  const values = inputValues(circuit, Object.entries(parse(Deno.readTextFileSync(inputs))));
  return [circuit, circuit.witness(values)];
}

/** Gives snarkjs's time in a running process. Compiling is set against `yardstick`, or else that. */
async function compare(name: string, yardstick?: number): Promise<number> {
  using folder = scratchFolder();
  await using snarkjs = new Snarkjs();
  Deno.env.set("ACH_CACHE_DIR", folder.path("cache"));
  const [source, inputs] = ["ach", "toml"].map((type) => pathTo(`programs/zk/${name}.${type}`));
  const [{ system }, witness] = compileAndSolve(source, inputs);
  const prover = () => new KeyStore({ cache: keyCache() }).proverFor(system);
  const files = [
    folder.write("key.zkey", prover().zkey()),
    folder.write("w.wtns", writeWtns(witness)),
  ];
  await snarkjs.call("warmUp");
  const theirs = await fastest(() => snarkjs.call("groth16.prove", ...files));
  report(`${name}: in process`, await fastest(() => prover().prove(witness)), theirs);
  const [command, peer] = bestOf(RUNS, [
    [...ACH, "circuit", source, "--input-file", inputs, "--prove", "--out-dir", folder.root],
    ["node", snarkjsCommand(), "groth16", "prove", ...files, folder.path("p"), folder.path("i")],
  ]);
  report(`${name}: as a command`, command.seconds, peer.seconds);
  report(
    `${name}: compile *`,
    await fastest(() => compileAndSolve(source, inputs)),
    yardstick ?? theirs,
  );
  return theirs;
}

function firstProof(): void {
  using folder = scratchFolder();
  Deno.env.set("ACH_CACHE_DIR", folder.root);
  bestOf(1, [[...ACH, "run", pathTo("../examples/proofs/preimage.ach")]]);
}

printRow("", ["ours", "snarkjs", "ratio"]);
const yardstick = await compare("membership");
report("first proof of a hash *", await fastest(firstProof), yardstick);
if (!Deno.args.includes("--quick")) await compare("chain", yardstick);
console.log("* against snarkjs's time to prove membership in process");
