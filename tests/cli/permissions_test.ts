import assert from "node:assert/strict";
import { execute, folderWith, ROOT, success } from "./support.ts";

const HOT = "mut n = 0\nfor i in 0..5000 { n += mux(1, 1, i) }\nprint(n)";

function runWith(...flags) {
  using folder = folderWith({ "a.ach": HOT });
  const deno = [Deno.execPath(), "run", "--quiet", "--no-prompt", ...flags];
  return execute([...deno, `${ROOT}cli.ts`, "run", "a.ach"], { cwd: folder.path });
}

Deno.test("a run needs no permission but to read its program, even for what it imports late", () => {
  assert.deepEqual(runWith("--allow-read=."), success("5000\n"));
});

Deno.test("an import that Deno refuses is not called a fault in `ach`", () => {
  const { code, stderr } = runWith("--allow-read=.", "--unstable-lazy-dynamic-imports");
  assert.equal(code, 1);
  assert.match(stderr, /^error: Deno refused: Requires read access/);
});
