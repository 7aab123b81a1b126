import assert from "node:assert/strict";
import { folderWith, success } from "./support.ts";

const PROJECT = { "Achronyme.toml": '[project]\nentry = "a.ach"', "a.ach": "print(1)", "in/x": "" };
const CROWD = Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`sample-${i}.csv`, ""]));

for (const [size, others] of Object.entries({ small: {}, large: CROWD })) {
  Deno.test(`the project file is found above, in another letter case, in a ${size} folder`, () => {
    using folder = folderWith({ ...PROJECT, ...others });
    assert.deepEqual(folder.shell("cd in && ach run"), success("1\n"));
  });
}
