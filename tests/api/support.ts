import assert from "node:assert/strict";
import { compile, Vm } from "../../mod.ts";

export const ENGINES = ["interpreter", "jit"];

export function vmWith(source, options) {
  const vm = new Vm(options);
  vm.run(compile(source));
  return vm;
}

export function evaluate(source, options) {
  using vm = new Vm(options);
  return vm.run(compile(source));
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  assert.fail("it did not throw");
}

export function testOnEngines(name, body) {
  for (const engine of ENGINES) Deno.test(`${name} (${engine})`, () => body(engine));
}

/** Runs Deno, and gives what it printed. */
export function runDeno(args, cwd) {
  const command = new Deno.Command(Deno.execPath(), { args, cwd, env: { NO_COLOR: "1" } });
  const { success, stdout, stderr } = command.outputSync();
  assert(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}
