import assert from "node:assert/strict";
import { folderWith, success } from "./support.ts";

const DOUBLE = `export fn double(n) { n * 2 }
verify double { double(4) => 8, given n in -3..4: double(n) => n + n }
`;

Deno.test("ach test runs each block under a folder once, and no other program", () => {
  using folder = folderWith({
    "lib/double.ach": DOUBLE,
    "main.ach": `import { double } from "lib/double.ach"
      verify later { concurrent { await sleep(1); await spawn double(1) } => 2, [{a: 1}] => [{a: 1}] }`,
    "script.ach": 'print("verify nothing")',
    "broken.ach": "let =",
  });
  const report = "ok double (lib/double.ach:2): 8 cases\nok later (main.ach:2): 2 cases\n";
  assert.deepEqual(folder.ach("test"), success(`${report}10 passed, 0 failed\n`));
  folder.ach("compile", "main.ach", "--output", "main.achb");
  const binary = folder.ach("test", "main.achb", "--engine", "jit", "--stress-gc");
  assert.deepEqual(binary, success(`${report}10 passed, 0 failed\n`));
});

Deno.test("ach test shows each failing case with its line, bindings and values", () => {
  using folder = folderWith({
    "a.ach": `fn square(n) { n + n }
verify square {
  given n in 2..4: square(n) => n * n,
  "4" => square(2),
  square(nil) => 0,
  given n in 5: n => n,
}
verify next { 1 => 1 }`,
  });
  const { code, stdout } = folder.ach("test", "a.ach");
  assert.equal(code, 1);
  assert.deepEqual(stdout.replace(/(TypeMismatch): .*/g, "$1").split("\n"), [
    "a.ach:3: square(n) => n * n",
    "  given:    n = 3",
    "  expected: 9",
    "  actual:   6",
    'a.ach:4: "4" => square(2)',
    "  expected: 4",
    '  actual:   "4"',
    "a.ach:5: square(nil) => 0",
    "  raised:   TypeMismatch",
    "  at:       a.ach:1",
    "a.ach:2: verify square",
    "  raised:   TypeMismatch",
    "  at:       a.ach:6",
    "FAILED square (a.ach:2): 4 of 5 cases",
    "ok next (a.ach:8): 1 case",
    "2 passed, 4 failed",
    "",
  ]);
});

Deno.test("ach test fails for a file that breaks, and when there is nothing to run", () => {
  using folder = folderWith({
    "a.ach": "verify a { absent => 1 }",
    "b.ach": "1 / 0\nverify b { 1 => 1 }",
    "c.ach": DOUBLE,
    "empty/d.ach": "1",
  });
  const all = folder.ach("test", ".", "c.ach", "absent.ach");
  assert.equal(all.code, 1);
  assert.match(all.stdout, /8 passed, 0 failed, 3 files with errors\n$/);
  assert.match(all.stderr, /undefined variable.*DivisionByZero.*cannot read `absent.ach`/s);
  const none = folder.ach("test", "empty");
  assert.deepEqual([none.code, none.stderr], [
    1,
    "error: found no `verify` block to run in `empty`\n",
  ]);
});
