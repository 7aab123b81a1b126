/** Runs `ach` as a process, in folders of its own. */

import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const ACH = [Deno.execPath(), "run", "-A", "--quiet", `${ROOT}cli.ts`];

/** A temporary folder that holds `files`, and goes at the end of its `using` block. */
export function folderWith(files = {}) {
  const path = Deno.realPathSync(Deno.makeTempDirSync());
  for (const [name, content] of Object.entries(files)) {
    Deno.mkdirSync(dirname(`${path}/${name}`), { recursive: true });
    if (typeof content === "string") Deno.writeTextFileSync(`${path}/${name}`, content);
    else Deno.writeFileSync(`${path}/${name}`, content);
  }
  return {
    path,
    ach: (...args) => execute([...ACH, ...args], { cwd: path }),
    /** In the script, `ach` is the command. */
    shell: (script) =>
      execute(["bash", "-c", `A=("$@"); ach() { "\${A[@]}" "$@"; }; ${script}`, "-", ...ACH], {
        cwd: path,
      }),
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}

export function execute([command, ...args], { cwd, env } = {}) {
  const options = { args, cwd, env: { NO_COLOR: "1", ...env }, stdin: "null" };
  const { code, stdout, stderr } = new Deno.Command(command, options).outputSync();
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

export function success(stdout) {
  return { code: 0, stdout, stderr: "" };
}
