/** The ways of installing the library. These need git and the npm registry. */

import assert from "node:assert/strict";
import { execute, folderWith, ROOT } from "../cli/support.ts";
import { runDeno } from "./support.ts";

function checkLibrary(specifier, { path }) {
  Deno.writeTextFileSync(
    `${path}/main.ts`,
    `import { compile, Proof, verifyProof, Vm } from "${specifier}";
    const source = "let x = 0p6; let y = 0p36; prove(y: Public) { assert_eq(x * x, y) }";
    const proof = new Vm().run(compile(source));
    console.log(proof instanceof Proof && verifyProof(proof));`,
  );
  assert.equal(runDeno(["run", "--check", "--no-prompt", "main.ts"], path), "true\n");
}

function must(command, { path }) {
  const { code, stderr } = execute(command, { cwd: path });
  assert.equal(code, 0, stderr);
}

Deno.test("the library works from a clone", () => {
  using folder = folderWith();
  must(["git", "clone", "--quiet", `file://${ROOT}`, "achronyme"], folder);
  checkLibrary("./achronyme/mod.ts", folder);
});

Deno.test("the library works from the tarball", () => {
  using folder = folderWith({ "package.json": '{"type": "module"}' });
  runDeno(["pack", "--allow-dirty", "--output", `${folder.path}/achronyme.tgz`], ROOT);
  must(["npm", "install", "--no-audit", "--no-fund", "./achronyme.tgz"], folder);
  checkLibrary("@achronyme/achronyme", folder);
});
