/** Switching tasks by a primitive, after compiled code has left with `Exit.Wait`. */

import { SLOT_BYTES } from "../memory/layout.ts";
import { currentFrame, pcOf, routineAt } from "../vm/frames.ts";
import type { Machine, Swap } from "../vm/machine.ts";

export function taskSwapper(vm: Machine, primitives: WebAssembly.Exports): Swap {
  const switchTasks = primitives.switchTasks as (...addresses: number[]) => number;
  return (task, next) => {
    const frame = currentFrame(vm.heap), { sites, frameBytes } = routineAt(vm, frame);
    // A value to be sent is the call's second argument.
    const sent = frame + sites[pcOf(vm.heap, frame)].b + 2 * SLOT_BYTES;
    return switchTasks(task, next, vm.callBase, frame + frameBytes, sent) !== 0;
  };
}
