/**
 * Bundles `ach` into `dist/`.
 *
 * Each file costs time at start-up, and `deno bundle` makes one for every set of lazy imports that
 * share a module: some forty for `ach run`. So its output is bundled again, with every lazy import
 * made to depend on all that `run` needs. That is then shared by one set, and lands in one file.
 */

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deno } from "./deno.ts";

/** The language server's packages use `require`, whose support would load at every start. */
const FLAGS = ["--quiet", "--code-splitting", "--external", "npm:vscode-*"];

const EMPTY_MODULE = "data:text/javascript,";

/** Gives the file to run. */
export function bundleInto(folder: string): string {
  const draft = Deno.makeTempDirSync();
  addEventListener("unload", () => Deno.removeSync(draft, { recursive: true }));
  deno("bundle", ...FLAGS, "--outdir", draft, fileURLToPath(import.meta.resolve("../cli.ts")));
  makeAllDependOnRun(draft);
  const entry = join(draft, "cli.js");
  loadRunWithEntry(entry);
  deno("bundle", ...FLAGS, "--external", EMPTY_MODULE, "--minify", "--outdir", folder, entry);
  return join(folder, "cli.js");
}

/** `deno bundle` names the file of an import after its module, and a shared one `chunk-`. */
function makeAllDependOnRun(folder: string): void {
  const entries = Array.from(Deno.readDirSync(folder), ({ name }) => name)
    .filter((name) => !name.startsWith("chunk-"));
  const needed = [
    ...Deno.readTextFileSync(join(folder, "cli.js")).match(/chunk-\w+\.js/g)!,
    entries.find((name) => name.startsWith("run-"))!,
  ];
  for (const entry of entries) {
    const imports = needed.filter((name) => name !== entry).map((name) => `import "./${name}";\n`);
    Deno.writeTextFileSync(join(folder, entry), imports.join(""), { append: true });
  }
}

/**
 * Spares `run` the file through which it would be imported. Deno caches compiled code only when its
 * event loop turns, so the import of an empty module stays in that place.
 */
function loadRunWithEntry(entry: string): void {
  const text = Deno.readTextFileSync(entry);
  const [lazy, path] = text.match(/import\(("\.\/run-\w+\.js")\)/)!;
  const eager = text.replace(lazy, `import("${EMPTY_MODULE}").then(() => ({ main: mainOfRun }))`);
  Deno.writeTextFileSync(entry, `${eager}import { main as mainOfRun } from ${path};\n`);
}

if (import.meta.main) console.log(`Wrote ${bundleInto("dist")}`);
