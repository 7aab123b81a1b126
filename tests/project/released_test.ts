/** Files that a release wrote, which every later one must open. Never make these again. */

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { ACH, execute, folderWith, ROOT, success } from "../cli/support.ts";

const RELEASES = `${ROOT}tests/fixtures/released`;

for (const { name } of Deno.readDirSync(RELEASES)) {
  // The output holds the verification key, so it matches only if the stored key was used.
  Deno.test(`the binary of ${name} runs, and proves with that release's key`, () => {
    using folder = folderWith();
    cpSync(`${RELEASES}/${name}`, folder.path, { recursive: true });
    const result = execute([...ACH, "run", "--insecure-dev-setup", "tour.achb"], {
      cwd: folder.path,
      env: { ACH_CACHE_DIR: `${folder.path}/keys` },
    });
    assert.deepEqual(result, success(Deno.readTextFileSync(`${folder.path}/tour.out`)));
  });
}
