/** What a call from JavaScript into compiled code gives back. */

import { RESULT } from "../memory/layout.ts";
import type { I64, Local, Statement } from "../../support/wasm/code.ts";
import { returns } from "../../support/wasm/control.ts";
import { i64 } from "../../support/wasm/numbers.ts";
import { UNWIND } from "./protocol.ts";

/**
 * Puts a routine's answer in `RESULT`, and returns whether it is a value. Returning the i64 itself
 * would make JavaScript allocate a BigInt.
 */
export function returnToJavaScript(answer: I64, spare: Local<"i64">): Statement {
  return [i64.store(RESULT, spare.tee(answer)), returns(i64.ne(spare, UNWIND))];
}
