/**
 * How long `ach` takes to start, against an empty Deno script.
 *
 * `--against COMMIT` also times that commit of this repository, in the same run. A number gives the
 * count of runs.
 */

import { dirname } from "node:path";
import { parseArgs } from "node:util";
import {
  type Command,
  DENO,
  pathTo,
  printRow,
  putDenoOnPath,
  time,
  timeInTurns,
} from "./timing.ts";

const FILES = {
  "empty.ts": "",
  "print.ach": "print(1)\n",
  "closure.ach": "print([1, 2, 3].map(fn(x) { x * 2 }))\n",
  "project/achronyme.toml": '[project]\nentry = "print.ach"\n',
  "project/print.ach": "print(1)\n",
};

const { values, positionals: [runs = "100"] } = parseArgs({
  args: Deno.args,
  options: { against: { type: "string" } },
  allowPositionals: true,
});

const folder = Deno.makeTempDirSync();
addEventListener("unload", () => Deno.removeSync(folder, { recursive: true }));
for (const [name, text] of Object.entries(FILES)) {
  Deno.mkdirSync(dirname(`${folder}/${name}`), { recursive: true });
  Deno.writeTextFileSync(`${folder}/${name}`, text);
}

putDenoOnPath();

/** Deno reads the log of its cache at every start, so in a shared one each would pay for others. */
function withOwnCache(...words: string[]): Command {
  return { words, env: { DENO_DIR: Deno.makeTempDirSync({ dir: folder }) } };
}

function checkOut(commit: string): string {
  const clone = `${folder}/clone`;
  time(["git", "clone", "--quiet", "--no-checkout", pathTo(".."), clone]);
  time(["git", "-C", clone, "checkout", "--quiet", "--detach", commit]);
  return clone;
}

/** Installs the `ach` in a checkout, and gives each way to start it. */
function startsOf(checkout: string): Record<string, Command> {
  const root = Deno.makeTempDirSync({ dir: folder });
  // The install writes its bundle under the working directory.
  Deno.chdir(root);
  time([...DENO, `${checkout}/scripts/install.ts`, "--root", root]);
  const run = (file: string, ...ach: string[]): Command =>
    withOwnCache(...ach, "run", `${folder}/${file}`);
  const installed = `${root}/bin/ach`, source = `${checkout}/cli.ts`;
  return {
    "installed: print(1)": run("print.ach", installed),
    "installed: a closure": run("closure.ach", installed),
    "installed: in a project": run("project/print.ach", installed),
    "source, lazy: print(1)": run("print.ach", ...DENO, "--unstable-lazy-dynamic-imports", source),
    "source: print(1)": run("print.ach", ...DENO, source),
  };
}

const ours = startsOf(pathTo(".."));
const theirs = values.against === undefined ? {} : startsOf(checkOut(values.against));
const empty = withOwnCache(...DENO, `${folder}/empty.ts`);
const commands = [empty, ...Object.values(ours), ...Object.values(theirs)];

timeInTurns(2, commands);
const timings = timeInTurns(Number(runs), commands);

function medianMilliseconds(command: Command): number {
  const seconds = timings[commands.indexOf(command)].map((run) => run.seconds);
  return 1000 * seconds.sort((a, b) => a - b)[seconds.length >> 1];
}

printRow("", ["median ms", "over empty", ...values.against ? ["commit's ms", "over commit"] : []]);
for (const [name, command] of Object.entries({ "an empty Deno script": empty, ...ours })) {
  const own = medianMilliseconds(command);
  const cells = [own.toFixed(1), (own / medianMilliseconds(empty)).toFixed(2)];
  if (name in theirs) {
    const other = medianMilliseconds(theirs[name]);
    cells.push(other.toFixed(1), (own / other).toFixed(2));
  }
  printRow(name, cells);
}
