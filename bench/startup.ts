/** How long `ach` takes to start, against an empty Deno script. */

import { ACH, bestOf, DENO, pathTo, printRow } from "./timing.ts";

const folder = Deno.makeTempDirSync();
const [empty, source, binary] = ["empty.ts", "one.ach", "one.achb"].map((name) =>
  `${folder}/${name}`
);
Deno.writeTextFileSync(empty, "");
Deno.writeTextFileSync(source, "print(1)\n");
bestOf(1, [[...ACH, "compile", source, "--output", binary]]);

const bundle = [
  "bundle",
  "--minify",
  "--code-splitting",
  "--external",
  "npm:vscode-*",
  "--outdir",
  `${folder}/dist`,
];
bestOf(1, [[Deno.execPath(), ...bundle, pathTo("../cli.ts")]]);
const BUNDLED = [...DENO, "--unstable-lazy-dynamic-imports", `${folder}/dist/cli.js`];

const commands = {
  "an empty Deno script": [...DENO, empty],
  "bundle: run one line": [...BUNDLED, "run", source],
  "bundle: run its .achb": [...BUNDLED, "run", binary],
  "source: --version": [...ACH, "--version"],
  "source: check one line": [...ACH, "check", source],
  "source: run one line": [...ACH, "run", source],
  "source: run its .achb": [...ACH, "run", binary],
};
const timings = bestOf(Number(Deno.args[0] ?? 20), Object.values(commands));
Deno.removeSync(folder, { recursive: true });

printRow("", ["ms", "ratio"]);
Object.keys(commands).forEach((name, index) => {
  const { seconds } = timings[index];
  printRow(name, [(seconds * 1000).toFixed(1), (seconds / timings[0].seconds).toFixed(2)]);
});
