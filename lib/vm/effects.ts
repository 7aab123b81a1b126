/** The limits that `! [...]` puts on a function and everything under it. */

import { Fault } from "../memory/fault.ts";
import { callerOf, currentFrame, routineAt } from "./frames.ts";
import type { Machine } from "./machine.ts";

export function checkEffect(vm: Machine, effect: string): void {
  if (!vm.limitsEffects) return;
  const { heap } = vm;
  for (let frame = currentFrame(heap); frame !== 0; frame = callerOf(heap, frame)) {
    const { name, effects } = routineAt(vm, frame).prototype;
    if (effects === undefined || effects.includes(effect)) continue;
    const owner = name === "" ? "an enclosing function" : `\`${name}\``;
    const message = `\`${effect}\` is not among the effects of ${owner}: [${effects.join(", ")}]`;
    throw new Fault("EffectDenied", message);
  }
}
