/** The ways of shipping `ach`. These need git and the npm registry, so they have their own task. */

import assert from "node:assert/strict";
import { tarball } from "../harness/tarball.ts";
import { startEditor } from "../tools/lsp/client.ts";
import { ACH, execute, folderWith, ROOT } from "./support.ts";

const DENO = Deno.execPath();

/** With Deno standing in for its own runtime stub, an executable can be built but not run. */
const STUB = { DENORT_BIN: DENO };

const PROJECT = {
  "p/achronyme.toml": '[project]\nentry = "a.ach"',
  "p/a.ach":
    "let x = 0p6\nlet y = 0p36\nprint(verify_proof(prove(y: Public) { assert_eq(x * x, y) }))",
};

function must(command, cwd, env) {
  const result = execute(command, { cwd, env });
  assert.equal(result.code, 0, result.stderr);
  return result;
}

const LAZY = "--unstable-lazy-dynamic-imports";

function checkCommand(ach, { path }) {
  const env = { ...STUB, ACH_CACHE_DIR: `${path}/keys` };
  assert.equal(must([...ach, "run"], `${path}/p`, env).stdout, "true\n");
  must([...ach, "build", "--output", "app"], `${path}/p`, env);
  // This message is smol-toml's own, so it shows that the npm packages are embedded.
  must(["grep", "-q", "trying to redefine an already defined", "app"], `${path}/p`);
  checkHoldsLazyModules(`${path}/p/app`);
}

/** `deno compile` leaves them out in silence if imports are lazy and nothing includes them. */
function checkHoldsLazyModules(executable) {
  for (const text of ["Making a development key", "a race needs at least one task"]) {
    must(["grep", "-q", text, executable]);
  }
}

function install(entry, { path }, ...flags) {
  must([DENO, "install", "-g", "-A", "--name", "ach", "--root", path, ...flags, entry], path);
  return [`${path}/bin/ach`];
}

const HOT = "fn f(n) { if n < 2 { n } else { f(n - 1) + f(n - 2) } }\nprint(f(20))";

/** The names of the bundle's files without which a command fails. */
function filesNeededBy(command, cwd, dist) {
  const names = [...Deno.readDirSync(dist)].map(({ name }) => name);
  return names.filter((name) => {
    Deno.renameSync(`${dist}/${name}`, `${dist}/hidden`);
    const { code } = execute(command, { cwd });
    Deno.renameSync(`${dist}/hidden`, `${dist}/${name}`);
    return code !== 0;
  });
}

Deno.test("the installed bundle", async (t) => {
  using folder = folderWith({ ...PROJECT, "cold.ach": "print([1].map(abs))", "hot.ach": HOT });
  const { path } = folder, ach = `${path}/bin/ach`;
  must([DENO, "run", "-A", `${ROOT}scripts/install.ts`, "--root", path], path);
  await t.step("proves and builds, away from the checkout", () => checkCommand([ach], folder));
  await t.step("finds the JIT when a program gets hot", () => {
    assert.equal(must([ach, "run", "hot.ach"], path).stdout, "6765\n");
  });
  await t.step("finds the language server's packages", async () => {
    const editor = await startEditor({}, [ach]);
    assert.equal(await editor.quit(), 0);
    assert(editor.capabilities.hoverProvider);
  });
  await t.step("lets Deno cache its compiled code", () => {
    const cache = `${path}/cache`;
    must([DENO, "run", "-A", "--no-config", LAZY, "dist/cli.js", "run", "cold.ach"], path, {
      DENO_DIR: cache,
    });
    const files = [...Deno.readDirSync(cache)].filter(({ name }) => name.startsWith("v8_code"));
    const bytes = files.reduce((sum, { name }) => sum + Deno.statSync(`${cache}/${name}`).size, 0);
    assert(bytes > 200_000, `the code cache has only ${bytes} bytes`);
  });
  await t.step("runs a short program from two files", () => {
    assert.equal(filesNeededBy([ach, "run", "cold.ach"], path, `${path}/dist`).length, 2);
  });
});

Deno.test("a plain `deno bundle` works too", () => {
  using folder = folderWith(PROJECT);
  must([DENO, "bundle", "--code-splitting", "--outdir", `${folder.path}/dist`, "cli.ts"], ROOT);
  checkCommand(install("dist/cli.js", folder, LAZY), folder);
});

Deno.test("the install from a clone works", () => {
  using folder = folderWith(PROJECT);
  must(["git", "clone", "--quiet", `file://${ROOT}`, "clone"], folder.path);
  checkCommand(install("clone/cli.ts", folder, LAZY, "--config", "clone/deno.json"), folder);
});

Deno.test("the install from the tarball works", () => {
  using folder = folderWith(PROJECT);
  must(["tar", "xzf", tarball()], folder.path);
  must([DENO, "install"], `${folder.path}/package`);
  checkCommand(install("package/cli.js", folder), folder);
});

Deno.test("the compiled ach holds the lazy modules, and no package that only tests use", () => {
  using folder = folderWith();
  const { tasks } = JSON.parse(Deno.readTextFileSync(`${ROOT}deno.json`));
  const words = tasks.compile.split(" ").slice(1).map((word) =>
    word === "ach" ? `${folder.path}/ach` : word
  );
  const { stdout, stderr } = must([DENO, ...words], ROOT, STUB);
  for (const name of [/── cli\b/, /jit/, /groth16/, /smol-toml/, /noble/]) {
    assert.match(stdout + stderr, name);
  }
  checkHoldsLazyModules(`${folder.path}/ach`);
  assert.doesNotMatch(stdout + stderr, /snarkjs|circomlibjs|solc|ethereumjs|fast-check|playwright/);
});

Deno.test("a build that fails says why, and leaves no file", () => {
  using folder = folderWith({ "a.ach": "1" });
  const command = [...ACH, "build", "a.ach", "-o", "app", "--target", "abacus"];
  const { code, stderr } = execute(command, { cwd: folder.path });
  assert.equal(code, 1);
  assert.match(stderr, /`deno compile` failed.*abacus/);
  assert.deepEqual([...Deno.readDirSync(folder.path)].map(({ name }) => name), ["a.ach"]);
});
