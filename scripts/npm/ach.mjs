#!/usr/bin/env node
/** The `ach` that npm installs. It starts the real command in Deno. */

import { spawn } from "node:child_process";
import { constants } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { denoPath } from "./deno.mjs";
import { V8_FLAGS } from "./v8_flags.mjs";

// The project's own Deno settings must not apply, and the packages are those that npm installed.
const FLAGS = ["-A", "--no-config", "--no-lock", "--node-modules-dir=manual"];

const command = fileURLToPath(new URL("../../dist/package/cli.js", import.meta.url));
const child = spawn(denoPath(), ["run", ...FLAGS, V8_FLAGS, command, ...process.argv.slice(2)], {
  stdio: "inherit",
});
// A terminal sends Ctrl-C to both processes, and the REPL and the debugger outlive it.
process.on("SIGINT", () => process.stdin.isTTY || child.kill("SIGINT"));
for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
child.on("error", ({ message }) => {
  console.error(`error: cannot start Deno: ${message}`);
  process.exit(1);
});
child.on("exit", (status, signal) => process.exit(status ?? 128 + constants.signals[signal]));
