/** Calls of built-ins inside a circuit. Each follows the `inCircuit` rule of its descriptor. */

import { INT } from "../../runtime/builtins/signatures.ts";
import type { Heap } from "../../runtime/memory/heap.ts";
import { fitsInt, setExactInt } from "../../runtime/memory/ints.ts";
import { type Address, RESULT, type Slot, SLOT_BYTES } from "../../runtime/memory/layout.ts";
import {
  cellOf,
  copyValue,
  hasTagIn,
  readBits,
  Tag,
  tagOf,
  type TagSet,
  tagSet,
} from "../../runtime/memory/value.ts";
import { readField, setBigInt } from "../../runtime/memory/wide_numbers.ts";
import { call, checkArity, FINISHED } from "../../runtime/vm/calls.ts";
import { KEY } from "../../runtime/vm/collections.ts";
import { type Native, needsFrames } from "../../runtime/vm/machine.ts";
import { mismatch } from "../../runtime/vm/type_names.ts";
import { contentsOf, holdsWire, isContainer, isList, isMap } from "./containers.ts";
import type { Evaluation } from "./evaluation.ts";
import { AS_OUTSIDE, GadgetCall } from "./gadget_call.ts";
import { gadgetOf } from "./gadgets.ts";
import { requireRearrangeable } from "./indexing.ts";
import { checkMapKey } from "./map_keys.ts";
import { enforceOnWrite } from "./types.ts";
import { invalid, wireAt } from "./values.ts";

export function effectRefused(name: string): Error {
  return invalid(
    `\`${name}\` cannot run inside a circuit, which has no effects; ` +
      "do it before or after the circuit, and let the circuit read the result",
  );
}

/** Like the VM's `call`, for a callee that is `native`. */
export function callNative(
  run: Evaluation,
  out: Slot,
  native: Native,
  callee: Native | Slot,
  first: Slot,
  count: number,
): Address {
  const { vm } = run, { name, inCircuit } = native;
  if (inCircuit?.takesSecret) {
    throw invalid(
      `\`${name}\` cannot run inside a circuit, whose keys would reveal the secret; call it ` +
        "before the circuit, and let the circuit read the result",
    );
  }
  if (needsFrames(native) || inCircuit?.isRefused) throw effectRefused(name);
  const receivers = native === callee ? 1 : 0, length = count + receivers;
  const args = Array.from({ length }, (_, i) => first + (i - receivers) * SLOT_BYTES);
  native.parameters.slice(0, length).forEach(({ tags }, i) => {
    if (hasTagIn(vm.heap, args[i], tags)) return;
    run.requireExact(args[i], `given to \`${name}\``);
    if (run.isHint && tagOf(vm.heap, args[i]) === Tag.Field) convertField(vm.heap, args[i], tags);
  });
  if (native.script) return call(vm, out, callee, first, count);
  checkArity(native, length, receivers);
  const gadget = gadgetOf(native);
  if (!gadget || gadget(new GadgetCall(run, name, args), run, ...args) === AS_OUTSIDE) {
    runChecked(run, native, args, () => call(vm, RESULT, callee, first, count));
  }
  if (run.isGuarded && !inCircuit?.givesExisting) recordNewContainers(run, RESULT, args);
  copyValue(vm.heap, out, RESULT);
  return FINISHED;
}

/** A hint sees every wire as a Field, so a built-in that takes none gets an Int or a BigInt for it. */
function convertField(heap: Heap, argument: Slot, tags: TagSet): void {
  const value = readField(heap, argument);
  if (tags & tagSet(Tag.Int) && fitsInt(value)) setExactInt(heap, argument, value);
  else if (tags & tagSet(Tag.BigInt)) setBigInt(heap, argument, 256, value);
}

/**
 * Records the containers that a call has made. A built-in reaches only its arguments, so any other
 * container in its result is new.
 */
export function recordNewContainers(run: Evaluation, result: Slot, args: readonly Slot[]): void {
  const { heap } = run.vm, seen = new Set<Address>();
  if (tagOf(heap, result) === Tag.Generator) return run.ownership.recordBirth(result);
  if (!isContainer(heap, result)) return;
  const visit = (roots: readonly Slot[], action?: (container: Slot) => void): void => {
    const pending = [...roots];
    for (const value of pending) {
      if (!isContainer(heap, value) || seen.has(cellOf(heap, value))) continue;
      seen.add(cellOf(heap, value));
      action?.(value);
      for (const content of contentsOf(heap, value)) pending.push(content);
    }
  };
  visit(args);
  visit([result], (container) => run.ownership.recordBirth(container));
}

function runChecked(run: Evaluation, native: Native, args: Slot[], runNative: () => void): void {
  const { vm } = run, { heap } = vm, { name, inCircuit } = native;
  if (native.parameters[1] === KEY && isMap(heap, args[0])) checkMapKey(run, args[0], args[1]);
  if (inCircuit?.mutates) requireRearrangeable(run, args[0], name);
  if (inCircuit?.appends && isList(heap, args[0])) enforceOnWrite(run, args[0], 0, args[1]);
  if (inCircuit?.movesWires) {
    const isForInt = (value: Slot, at: number): boolean =>
      native.parameters[at] === INT && wireAt(vm, value) !== undefined;
    if (!args.some(isForInt)) return runNative();
    throw mismatch(
      `\`${name}\` cannot take a wire in the place of an Int, because the shape of a circuit is ` +
        "settled before its inputs are known; use a `const`",
    );
  }
  if (holdsWire(vm, args)) {
    // An intrinsic such as `%sort` is named after the built-in that calls it.
    const shown = name.replace(/^%/, "");
    throw invalid(
      `\`${shown}\` cannot take a wire, because its value is not known while the circuit is ` +
        "built; write it with operators, as in `xs.any(fn(x) { x == wanted })` for a search, or " +
        "take the result as an input and add checks that tie it to the wire",
    );
  }
  // A built-in without a rule may still change an argument, so the arguments are compared after.
  const containers = args.filter((value) => isContainer(heap, value));
  const stateOf = (container: Slot): string =>
    contentsOf(heap, container).map((content) => readBits(heap, content)).join();
  const before = containers.map(stateOf);
  runNative();
  containers.forEach((container, i) => {
    if (stateOf(container) !== before[i]) requireRearrangeable(run, container, name);
  });
}
