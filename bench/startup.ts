/** How long `ach` takes to start, against an empty Deno script. */

import { delimiter, dirname } from "node:path";
import { installFrom } from "../scripts/install.ts";
import { ACH, DENO, printRow, timeInTurns } from "./timing.ts";

const FILES = {
  "empty.ts": "",
  "print.ach": "print(1)\n",
  "closure.ach": "print([1, 2, 3].map(fn(x) { x * 2 }))\n",
  "project/achronyme.toml": '[project]\nentry = "print.ach"\n',
  "project/print.ach": "print(1)\n",
};

const folder = Deno.makeTempDirSync();
for (const [name, text] of Object.entries(FILES)) {
  Deno.mkdirSync(dirname(`${folder}/${name}`), { recursive: true });
  Deno.writeTextFileSync(`${folder}/${name}`, text);
}
installFrom(`${folder}/dist`, "--root", folder);

// The installed command looks for `deno` on the path, where npx puts a wrapper that starts Node.
Deno.env.set("PATH", dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH"));
// Deno reads the log of its code cache at every start, so a used cache would flatter the ratios.
Deno.env.set("DENO_DIR", `${folder}/cache`);

const INSTALLED = `${folder}/bin/ach`;
const commands = {
  "an empty Deno script": [...DENO, `${folder}/empty.ts`],
  "installed: print(1)": [INSTALLED, "run", `${folder}/print.ach`],
  "installed: a closure": [INSTALLED, "run", `${folder}/closure.ach`],
  "installed: in a project": [INSTALLED, "run", `${folder}/project/print.ach`],
  "source: print(1)": [...ACH, "run", `${folder}/print.ach`],
};
timeInTurns(2, Object.values(commands));
const times = timeInTurns(Number(Deno.args[0] ?? 100), Object.values(commands))
  .map((runs) => runs.map(({ seconds }) => 1000 * seconds).sort((a, b) => a - b))
  .map((sorted) => [sorted[0], sorted[sorted.length >> 1]]);
Deno.removeSync(folder, { recursive: true });

printRow("", ["best ms", "ratio", "median ms", "ratio"]);
Object.keys(commands).forEach((name, row) => {
  printRow(name, times[row].flatMap((ms, at) => [ms.toFixed(1), (ms / times[0][at]).toFixed(2)]));
});
