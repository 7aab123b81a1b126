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

/** From the table of layers: by folder, its row and the other groups that it may use. */
const LAYERS = new Map(
  [...read("docs/architecture.md").matchAll(/^\| (`.*?) +\|(.*?)\|/gm)].flatMap((cells, row) =>
    [...cells[1].matchAll(/`([\w/]+)`/g)].map(([, folder]) => [folder, { row, uses: cells[2] }])
  ),
);

const groupOf = (folder) => folder.split("/")[0];

function folderOf(path) {
  const [, group, inner] = path.split("/");
  return LAYERS.has(group) ? group : `${group}/${inner}`;
}

function mayImport(from, to) {
  // A folder that is no layer has a failure of its own.
  if (from === to || !LAYERS.has(from) || !LAYERS.has(to)) return true;
  const { row, uses } = LAYERS.get(from), group = groupOf(to);
  const isUsable = group === groupOf(from) || uses.includes(group) || uses.includes("all above");
  return isUsable && LAYERS.get(to).row < row;
}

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
  return [...graph].flatMap(([path, imports]) =>
    imports.filter((target) => !mayImport(folderOf(path), folderOf(target)))
      .map((target) => `${path} -> ${target}`)
  );
}

Deno.test("no file is in an import cycle", () => {
  assert.equal(findCycle(GRAPH), undefined);
});

Deno.test("each folder is a documented layer, and imports only from those above it", () => {
  const folders = new Set([...GRAPH.keys()].map(folderOf));
  const strays = [...GRAPH.keys()].filter((path) => !LAYERS.has(folderOf(path)));
  const advice = "move it into a folder of docs/architecture.md#layers, or add a row there";
  assert.deepEqual(strays, [], `${strays[0]} is in no layer: ${advice}`);
  assert.deepEqual(folders, new Set(LAYERS.keys()));
  assert.deepEqual(againstTheFlow(GRAPH), []);
});

Deno.test("an import from the heap back up to the VM fails both checks", () => {
  const path = "lib/runtime/memory/heap.ts";
  const planted = new Map(GRAPH).set(
    path,
    importsOf(path, `import type { A } from "../vm/machine.ts";`),
  );
  assert(findCycle(planted).includes(path));
  assert.deepEqual(againstTheFlow(planted), [`${path} -> lib/runtime/vm/machine.ts`]);
});

Deno.test("language and proving may not know each other, nor constraints their prover", () => {
  const planted = [
    ["lib/proving/r1cs/draft.ts", "lib/language/bytecode/program.ts"],
    ["lib/language/compiler/compile.ts", "lib/proving/r1cs/draft.ts"],
    ["lib/proving/r1cs/draft.ts", "lib/proving/groth16/mod.ts"],
    ["lib/proving/compiled/compiled_circuit.ts", "lib/runtime/vm/machine.ts"],
  ];
  const graph = planted.map(([from, to]) => [from, [to]]);
  assert.deepEqual(againstTheFlow(graph), planted.map((edge) => edge.join(" -> ")));
});

Deno.test("every file is used by the library, the command or a generator", () => {
  const roots = ["mod.ts", "cli.ts", "snarkjs.ts", "scripts/primitives.ts"];
  const reached = new Set(roots.flatMap((path) => importsOf(path, read(path))));
  for (const path of reached) GRAPH.get(path)?.forEach((next) => reached.add(next));
  assert.deepEqual([...GRAPH.keys()].filter((path) => !reached.has(path)), []);
});
