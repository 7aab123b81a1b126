import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

const ROOT = new URL("../../", import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), "utf8");

/** Imports of every kind: static, lazy, re-exported, and of types alone. */
function importsOf(path, text) {
  const specifiers = text.matchAll(/(?:\bfrom|\bimport\(?)\s*"(\.[^"]+)"/g);
  return [...specifiers].map(([, specifier]) => posix.join(posix.dirname(path), specifier));
}

const GRAPH = new Map(
  readdirSync(new URL("lib", ROOT), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => `lib/${name.replaceAll("\\", "/")}`)
    .map((path) => [path, importsOf(path, read(path).replace(/^\s*\*.*$/gm, ""))]),
);

/** By folder, its row in the table of layers. */
const ROWS = new Map(
  [...read("docs/architecture.md").matchAll(/^\| (`.*?) +\|/gm)].flatMap(([, cell], row) =>
    [...cell.matchAll(/`(\w+)`/g)].map(([, folder]) => [folder, row])
  ),
);

function findCycle(graph) {
  const cleared = new Set();
  function visit(path, way) {
    if (way.includes(path)) return [...way.slice(way.indexOf(path)), path];
    if (cleared.has(path)) return undefined;
    for (const next of graph.get(path) ?? []) {
      const cycle = visit(next, [...way, path]);
      if (cycle) return cycle;
    }
    cleared.add(path);
  }
  return [...graph.keys()].map((path) => visit(path, [])).find(Boolean);
}

function againstTheFlow(graph) {
  const folderOf = (path) => path.split("/")[1];
  const isAllowed = (from, to) => from === to || ROWS.get(to) < ROWS.get(from);
  return [...graph].flatMap(([path, imports]) =>
    imports.filter((target) => !isAllowed(folderOf(path), folderOf(target)))
      .map((target) => `${path} -> ${target}`)
  );
}

Deno.test("no file is in an import cycle", () => {
  assert.equal(findCycle(GRAPH), undefined);
});

Deno.test("each folder is a documented layer, and imports only from those above it", () => {
  const folders = new Set([...GRAPH.keys()].map((path) => path.split("/")[1]));
  assert.deepEqual(folders, new Set(ROWS.keys()));
  assert.deepEqual(againstTheFlow(GRAPH), []);
});

Deno.test("an import from the heap back up to the VM fails both checks", () => {
  const path = "lib/memory/heap.ts";
  const planted = new Map(GRAPH).set(
    path,
    importsOf(path, `import type { A } from "../vm/machine.ts";`),
  );
  assert(findCycle(planted).includes(path));
  assert.deepEqual(againstTheFlow(planted), [`${path} -> lib/vm/machine.ts`]);
});

Deno.test("every file is used by the library or the command", () => {
  const reached = new Set(["mod.ts", "cli.ts"].flatMap((path) => importsOf(path, read(path))));
  for (const path of reached) GRAPH.get(path)?.forEach((next) => reached.add(next));
  assert.deepEqual([...GRAPH.keys()].filter((path) => !reached.has(path)), []);
});
