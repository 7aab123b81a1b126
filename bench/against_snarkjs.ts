/** Whole processes of `ach` and of snarkjs on the same files, for `proving.ts`. */

import { cpSync, existsSync, mkdirSync, renameSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { KeyStore } from "../lib/proving/groth16/mod.ts";
import { readR1cs } from "../lib/proving/r1cs/read_r1cs.ts";
import { hostThreads } from "../lib/runtime/host/threads.ts";
import { installFrom } from "../scripts/install.ts";
import { knownPtau } from "../tests/harness/known_ptau.ts";
import {
  compileWithCircom,
  peerFolder,
  scratchFolder,
  semaphoreFiles,
  snarkjsCommand,
} from "../tests/harness/peers.ts";
import { ACH, bestOf, pathTo, printRow, putDenoOnPath } from "./timing.ts";

const SHA256_512 = `pragma circom 2.1.6;
include "circomlib/circuits/sha256/sha256.circom";
component main = Sha256(512);
`;

const folder = scratchFolder();
addEventListener("unload", () => folder[Symbol.dispose]());

const REPORTER = new URL("peak_memory.mjs", import.meta.url).href;

/** Both tools run as they are installed, which for both is a bundle. */
function installedAch(): string {
  const command = folder.path("bin/ach");
  if (existsSync(command)) return command;
  installFrom(folder.path("dist"), "--quiet", "--root", folder.root);
  Deno.writeTextFileSync(folder.path("dist/cli.js"), `import "${REPORTER}";`, { append: true });
  putDenoOnPath();
  return command;
}

/** Prints the best time of each tool, and then the memory of those runs. */
function compare(
  name: string,
  runs: number,
  ours: string[],
  theirs: string[],
  targets: string[],
): void {
  const results = bestOf(runs, [
    [installedAch(), ...ours],
    ["node", "--import", REPORTER, snarkjsCommand(), ...theirs],
  ]);
  const row = (
    title: string,
    [a, b]: number[],
    digits: number,
    unit: string,
    target = "",
  ): void => {
    const amounts = [a, b].map((amount) => `${amount.toFixed(digits)} ${unit}`);
    printRow(title, [...amounts, `${(a / b).toFixed(2)}x`, target]);
  };
  row(name, results.map(({ seconds }) => seconds), 2, "s", targets[0]);
  const peaks = results.map(({ output }) => Number(output.trim().split("\n").at(-1)) / 1024);
  row("  peak memory", peaks, 0, "MB", targets[1]);
}

/** A folder of files that are slow to make, and so are kept between runs. */
function kept(name: string, fill: (folder: string) => void): string {
  const path = join(tmpdir(), `achronyme-${userInfo().uid}-bench-${name}`);
  if (existsSync(path)) return path;
  const staging = `${path}-${Deno.pid}`;
  mkdirSync(staging);
  fill(staging);
  renameSync(staging, path);
  return path;
}

/** circom's files for SHA-256 of one block, with a witness and a development key. */
function sha256Files(): string {
  return kept("sha256_512", (path) => {
    const library = join(peerFolder("circomlib"), "node_modules", "circomlib", "circuits");
    cpSync(library, join(path, "circomlib", "circuits"), { recursive: true });
    Deno.writeTextFileSync(join(path, "main.circom"), SHA256_512);
    const { r1cs, wasm } = compileWithCircom(path, "--O2");
    const [inputs, wtns] = ["input.json", "main.wtns"].map((name) => join(path, name));
    const bits = Array.from({ length: 512 }, (_, at) => (at * at >> 3) % 2);
    Deno.writeTextFileSync(inputs, JSON.stringify({ in: bits }));
    bestOf(1, [["node", snarkjsCommand(), "wtns", "calculate", wasm, inputs, wtns]]);
    const system = readR1cs(Deno.readFileSync(r1cs), Error);
    const prover = new KeyStore({ threads: hostThreads() }).proverFor(system);
    Deno.writeFileSync(join(path, "main.zkey"), prover.zkey());
  });
}

const OUR_OUTPUT = ["--out-dir", folder.root];
const THEIR_OUTPUT = ["p.json", "i.json"].map(folder.path);

function compareFromWitness(name: string, runs: number, zkey: string, wtns: string): void {
  const ours = ["prove", "--zkey", zkey, "--wtns", wtns, ...OUR_OUTPUT];
  const theirs = ["groth16", "prove", zkey, wtns, ...THEIR_OUTPUT];
  compare(`${name}: ach prove`, runs, ours, theirs, ["0.25x", "1x"]);
}

export function compareChain(runs: number): void {
  const [zkey, wtns] = ["chain.zkey", "chain.wtns"].map(folder.path);
  const [source, inputs] = ["ach", "toml"].map((end) => pathTo(`programs/zk/chain.${end}`));
  bestOf(1, [[...ACH, "circuit", source, "--input-file", inputs, "--zkey", zkey, "--wtns", wtns]]);
  compareFromWitness("chain", runs, zkey, wtns);
}

export function compareSha256(runs: number): void {
  const path = sha256Files();
  compareFromWitness("sha256_512", runs, join(path, "main.zkey"), join(path, "main.wtns"));
}

export function compareSemaphore(runs: number): void {
  const { zkey, wasm } = semaphoreFiles(), inputs = pathTo("programs/zk/semaphore.json");
  const ours = ["prove", "--zkey", zkey, "--wasm", wasm, "--input-file", inputs, ...OUR_OUTPUT];
  const theirs = ["groth16", "fullprove", inputs, wasm, zkey, ...THEIR_OUTPUT];
  compare("semaphore: from inputs", runs, ours, theirs, ["0.35x"]);
}

/** Both tools start each step from our result of the step before. */
function compareCeremony(name: string, runs: number, r1cs: string, power: number): void {
  const write = (path: string): void => Deno.writeFileSync(join(path, "ptau"), knownPtau(power));
  const ptau = join(kept(`ptau-${power}`, write), "ptau");
  const [initial, last, unused] = ["0.zkey", "1.zkey", "theirs.zkey"].map(folder.path);
  const step = (ours: string[], theirs: string[]): void =>
    compare(`${name}: ${ours[0]}`, runs, ["setup", ...ours], theirs, ["0.5x"]);
  step(["new", r1cs, "--ptau", ptau, "-o", initial], ["groth16", "setup", r1cs, ptau, unused]);
  step(["contribute", initial, "-o", last], ["zkey", "contribute", initial, unused, "-e=dice"]);
  step(["verify", r1cs, last, "--ptau", ptau], ["zkey", "verify", r1cs, ptau, last]);
}

export function compareShortCeremony(runs: number): void {
  const r1cs = folder.path("membership.r1cs");
  bestOf(1, [[...ACH, "circuit", pathTo("programs/zk/membership.ach"), "--r1cs", r1cs]]);
  compareCeremony("membership", runs, r1cs, 13);
}

export function compareLongCeremony(): void {
  compareCeremony("sha256_512", 1, join(sha256Files(), "main.r1cs"), 16);
}
