/** Every command and flag. Parsing, help, suggestions and the project file all follow this table. */

import type { Command, Flag } from "./call.ts";

export const VERSION = "0.1.0";

export const COMMON_FLAGS: readonly Flag[] = [
  {
    name: "error-format",
    value: ["human", "short", "json"],
    setting: "build.error_format",
    help: "How diagnostics are printed",
  },
  { name: "trusted-key-dir", value: "DIR", help: "Prove with the ceremony keys in DIR" },
  { name: "insecure-dev-setup", help: "Use development keys without a warning" },
  { name: "no-config", help: "Ignore achronyme.toml" },
  { name: "help", letter: "h", help: "Show help" },
  { name: "version", letter: "V", help: "Show the version" },
  // Scripts written for the Rust implementation pass these.
  { name: "backend", value: ["r1cs"], setting: "build.backend" },
  { name: "prove-backend", value: ["r1cs"] },
  { name: "prime", value: ["bn254"], setting: "circuit.prime" },
];

/** What a program may do. A built executable keeps these. */
export const MACHINE_FLAGS: readonly Flag[] = [
  {
    name: "allow-read",
    value: "DIR",
    repeats: true,
    setting: "vm.allow_read",
    help: "Let the program read files under DIR",
  },
  {
    name: "allow-write",
    value: "DIR",
    repeats: true,
    setting: "vm.allow_write",
    help: "Let the program write files under DIR",
  },
  { name: "max-heap", value: "SIZE", setting: "vm.max_heap", help: "Limit the heap, as in 256M" },
  { name: "max-instructions", value: "N", help: "Stop after about N instructions" },
  {
    name: "engine",
    value: ["auto", "interpreter", "jit"],
    help: "Compile hot code (the default), none, or all",
  },
];

const OUTPUT: Flag = { name: "output", letter: "o", value: "FILE", isRequired: true };

export const COMMANDS: Readonly<Record<string, Command>> = {
  run: {
    summary: "Run source or a compiled file",
    operands: "FILE",
    usesEntry: true,
    takesArguments: true,
    flags: [
      ...MACHINE_FLAGS,
      { name: "stress-gc", setting: "vm.stress_gc", help: "Collect garbage at every chance" },
      { name: "gc-stats", setting: "vm.gc_stats", help: "Report the collector's work" },
    ],
    load: () => import("./commands/run.ts"),
  },
  check: {
    summary: "Report errors and warnings without running",
    operands: "FILES...",
    usesEntry: true,
    flags: [],
    load: () => import("./commands/check.ts"),
  },
  compile: {
    summary: "Compile a program and its imports to one .achb file",
    operands: "FILE",
    usesEntry: true,
    flags: [
      { ...OUTPUT, setting: "build.output.binary", help: "The .achb file to write" },
      { name: "format", value: ["9"], help: "Write version 9, for older VMs" },
    ],
    load: () => import("./commands/compile.ts"),
  },
  disassemble: {
    summary: "Show a program's instructions",
    operands: "FILE",
    usesEntry: true,
    flags: [],
    load: () => import("./commands/disassemble.ts"),
  },
};
