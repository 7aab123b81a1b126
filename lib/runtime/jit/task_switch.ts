/** Switching tasks by a primitive, after compiled code has left with `Exit.Wait`. */

import { SLOT_BYTES } from "../memory/layout.ts";
import { currentFrame, pcOf, routineAt } from "../vm/frames.ts";
import type { Machine, TaskSwitch } from "../vm/machine.ts";

export function taskSwitchOf(vm: Machine, primitives: WebAssembly.Exports): TaskSwitch {
  const switchTasks = primitives.switchTasks as (...addresses: number[]) => number;
  return (task, next) => {
    const frame = currentFrame(vm.heap), { sites, frameBytes } = routineAt(vm, frame);
    // A value to be sent is the call's second argument.
    const sent = frame + sites[pcOf(vm.heap, frame)].b + 2 * SLOT_BYTES;
    return switchTasks(task, next, vm.callBase, frame + frameBytes, sent) !== 0;
  };
}
