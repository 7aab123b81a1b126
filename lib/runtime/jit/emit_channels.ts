/** The fast paths of `channel_send` and `channel_receive`. Each gives its result in `result`. */

import { RESULT } from "../memory/layout.ts";
import { Tag } from "../memory/value.ts";
import type { I32, Label, Statement } from "../../support/wasm/code.ts";
import { branchIf, rarely } from "../../support/wasm/control.ts";
import { i32, i64 } from "../../support/wasm/numbers.ts";
import { nil } from "./codec.ts";
import { cellIn, unlessTag } from "./guards.ts";
import { Exit, Transfer } from "./protocol.ts";
import type { Operand } from "./registers.ts";
import type { Unit } from "./unit.ts";

export function send(unit: Unit, [channel, value]: readonly Operand[], fails: Label): Statement {
  const outcome = unit.primitives.send(cellIn(unit, channel), unit.boxed(value));
  return [transfer(unit, channel, outcome, fails), unit.result.set(nil())];
}

export function receive(unit: Unit, [channel]: readonly Operand[], fails: Label): Statement {
  const outcome = unit.primitives.receive(cellIn(unit, channel));
  return [transfer(unit, channel, outcome, fails), unit.result.set(i64.load(RESULT))];
}

function transfer(unit: Unit, channel: Operand, outcome: I32, fails: Label): Statement {
  const [answer] = unit.pointers;
  return [
    unlessTag(unit, channel, Tag.Foreign, fails),
    rarely(answer.tee(outcome), [
      branchIf(i32.eq(answer, Transfer.Declined), fails),
      unit.leave(Exit.Wait),
    ]),
  ];
}
