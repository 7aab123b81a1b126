/** Bugs to plant in the engines and the collector, each of which the fuzzer must find. */

/** A name, a file under lib/runtime/, and the text to replace in it. */
// deno-fmt-ignore
export const BUGS = [
  ["a sum is not checked for overflow", "jit/int_operations.ts", "(a, b)), unless(overflows(word))]", "(a, b))]"],
  ["a product may wrap", "jit/int_operations.ts", "unless(mayWrap(a, b, constant)), ", ""],
  [">= holds for a NaN", "jit/emit_conditions.ts", "f64.ge]", "(a, b) => i32.eqz(f64.lt(a, b))]"],
  ["a shape outlives a call", "jit/registers.ts", "fact.shape !== undefined", "false"],
  ["a global's copy outlives a call", "jit/emit_calls.ts", "unit.emit(unit.registers.reloadGlobals())", ";"],
  ["a handler's registers are not live", "jit/flow.ts", "live[target] & registersBelow(register)", "0"],
  ["a loop's types are not weakened", "jit/loop_types.ts", "isBackEdge && merged !== assumed[register]", "false"],
  ["a tail call leaves upvalues open", "jit/calling.ts", "    closeAll(unit),\n", ""],
  ["a jump is charged one too few", "jit/structure.ts", "pc - (unit.pc + 1)", "pc - unit.pc"],
  ["compiled stores have no barrier", "jit/allocation.ts", "when(mayBeHandle(unit.word)", "when(i32.const(0)"],
  ["a boxed float has no barrier", "jit/allocation.ts", "i32.eqz(isInlineFloat(unit.word))", "i32.const(0)"],
  ["a minor collection skips the globals", "vm/frames.ts", "if (heap.isMarked(cell))", "if (false)"],
  ["an old cell's new block is young", "memory/heap.ts", "if (owner !== 0 && this.isMarked(owner)) {", "if (false) {"],
  ["a young large block keeps its mark", "memory/heap.ts", "for (const page of this.#youngLargePages) this.#pages.clearMarks", "for (const page of this.#youngLargePages.slice(young)) this.#pages.clearMarks", "    for (const arena of this.arenas) arena.clearMarks();", "$& const young = this.#youngLargePages.length;"],
  ["a view's backing has no barrier", "memory/list_views.ts", "heap.store(backing, first,", "heap.store(front, first,"],
  ["a parked frame has no barrier", "memory/heap.ts", "isOld && isHandle(", "false && isHandle("],
  ["exits share stores of different forms", "jit/exits.ts", "constant ?? FORMS[form]", "constant ?? 0"],
  ["a call does not record its caller", "jit/calling.ts", ", i32.store(calleeBase, unit.base, FrameField.Caller)]", "]"],
  ["a caught generator is not ended", "jit/calling.ts", "? letEscape(unit) :", "? catchFromCall(unit) :"],
  ["a thrown Error's parts are not marked", "memory/marker.ts", "this.block(heap.get(cell + ForeignField.Parts),", "this.block(0,"],
  ["a compiled send has no barrier", "jit/primitives/library.ts", "when(mayBeHandle(value),", "when(i32.const(0),"],
  ["a sort is not stable", "jit/primitives/sorting.ts", "order.set(i32.gtS(order, 0))", "order.set(i32.geS(order, 0))"],
  ["the last entry is taken for any key", "jit/emit_maps.ts", "i64.eq(i64.load(i32.add(table, slot), TableField.Keys), boxed)", "i32.const(1)"],
  ["a switch of tasks loses the value sent", "jit/primitives/switching.ts", "i32.eq(wait, ChannelWait.ToSend)", "i32.const(0)"],
  ["a spread is not charged", "jit/primitives/lists.ts", "call.spend(countOf(tail))", "i32.const(1)"],
];

export function plant(text, [before, after, ...others]) {
  if (before === undefined) return text;
  if (!text.includes(before)) throw new Error(`the code no longer has ${before}`);
  return plant(text.replace(before, after), others);
}
