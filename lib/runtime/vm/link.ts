/** Gives a verified program its globals, constants and instructions in one VM. */

import { type Instruction, instruction, Op, OP_INFO } from "../../language/bytecode/opcodes.ts";
import type { Constant, Handler, Program, Prototype } from "../../language/bytecode/program.ts";
import { newClosure } from "../memory/closures.ts";
import { setComplex, setFloat } from "../memory/floats.ts";
import { setExactInt, setInt } from "../memory/ints.ts";
import { type Address, type Slot, SLOT_BYTES } from "../memory/layout.ts";
import { newList, pushItem } from "../memory/lists.ts";
import { setString } from "../memory/strings.ts";
import { copyValue, setHandle, setNative, setNil, setWords, Tag } from "../memory/value.ts";
import { setBigInt, setField } from "../memory/wide_numbers.ts";
import { HostFunction, type Machine } from "./machine.ts";
import { GlobalState, Module, Routine, Site } from "./routine.ts";
import { tailOf } from "./tail_calls.ts";
import { shortened } from "./warm_up.ts";

/**
 * Makes the module of a program. `room` is the number of global slots, which is larger for a
 * program that will grow, as in the REPL.
 */
export function linkProgram(
  vm: Machine,
  program: Program,
  isBuiltin = false,
  room: number = program.globals.length,
): Module {
  const globals = zeroedSlots(vm, 0, room);
  const module: Module = new Module(program, globals, room, isBuiltin, () => unlink(vm, module));
  module.cell = vm.foreignObjects.add(module);
  vm.modules.add(module);
  bindBuiltins(vm, module, 0);
  return module;
}

/** Gives each built-in global, from the index `first` on, its value. */
export function bindBuiltins(vm: Machine, module: Module, first: number): void {
  const { globals } = module.program;
  for (let index = first; index < Math.min(globals.length, module.states.length); index++) {
    const { name, isBuiltin } = globals[index];
    if (isBuiltin && bindBuiltin(vm, module.globalSlot(index), name)) {
      module.states[index] = GlobalState.Immutable;
    }
  }
}

function bindBuiltin(vm: Machine, slot: Slot, name: string): boolean {
  const hosted = vm.options.hostFunctions?.get(name);
  const index = vm.builtins.globals.get(name), constant = vm.builtins.constants?.get(name);
  if (hosted) {
    setHandle(vm.heap, slot, Tag.Foreign, vm.foreignObjects.add(new HostFunction(hosted)));
  } else if (index !== undefined) setNative(vm.heap, slot, index);
  else if (constant !== undefined) setFloat(vm.heap, slot, constant);
  else return false;
  return true;
}

function unlink(vm: Machine, module: Module): void {
  vm.modules.delete(module);
  module.routines.forEach((routine) => {
    if (!routine) return;
    vm.jit?.forget(routine);
    vm.routines[routine.id] = undefined;
    vm.freeRoutineIds.push(routine.id);
  });
}

/** The routine of a prototype. The index past the last means the main one. */
export function routineOf(vm: Machine, module: Module, index: number): Routine {
  let routine = module.routines[index];
  if (!routine) {
    const { prototypes, main } = module.program;
    const id = vm.freeRoutineIds.pop() ?? vm.routines.length;
    routine = new Routine(id, prototypes[index] ?? main, module);
    routine.countdown = vm.warmUp.calls;
    vm.routines[id] = module.routines[index] = routine;
    vm.jit?.add(routine);
  }
  return routine;
}

export function mainClosure(vm: Machine, module: Module): Address {
  return newClosure(vm.heap, routineOf(vm, module, module.program.prototypes.length));
}

/** Makes a routine's sites and constants. This is put off until its first call. */
export function prepare(vm: Machine, routine: Routine): void {
  if (routine.sites.length > 0) return;
  const { prototype: { code, constants }, module } = routine;
  const immediates = new Map<number, number>();
  for (const value of code.map(immediateOf)) {
    if (value !== undefined && !immediates.has(value)) {
      immediates.set(value, constants.length + immediates.size);
    }
  }
  routine.constantCount = constants.length + immediates.size + 1;
  routine.constants = zeroedSlots(vm, module.cell, routine.constantCount);
  module.linked.push(routine);
  const slotAt = (index: number): Slot => routine.constants + index * SLOT_BYTES;
  routine.version = slotAt(routine.constantCount - 1);
  constants.forEach((constant, index) => {
    setConstant(vm, module, slotAt(index), constant);
    vm.heap.store(module.cell, slotAt(index), slotAt(index));
  });
  for (const [value, index] of immediates) setInt(vm.heap, slotAt(index), value);

  routine.captured = capturedRegisters(routine);
  routine.handlersAt = handlersByInstruction(routine.prototype);
  vm.limitsEffects ||= routine.prototype.effects !== undefined;
  const sites = [...code, instruction(Op.Return)].map((step) => {
    const isDropped = step.op === Op.CheckType && step.c === 0 && !vm.options.checkTypes;
    const site = newSite(isDropped ? instruction(Op.Nop) : step);
    const immediate = immediateOf(step), kind = OP_INFO[step.op].operands.x;
    if (immediate !== undefined) site.constant = slotAt(immediates.get(immediate)!);
    else if (kind === "global") site.constant = module.globalSlot(step.x);
    else if (kind === "constant" || kind === "string" || kind === "keys" || kind === "case") {
      site.constant = slotAt(step.x);
    } else if (step.op === Op.MatchCase) site.constant = slotAt(step.b);
    const name = OP_INFO[step.op].flow === "call" && kind ? constants[step.x] : undefined;
    if (name?.kind === "string") site.method = vm.builtins.methods.get(name.value) ?? -1;
    // A loop over a range can tell early whether it will be long.
    const isCounted = !vm.jit && step.op === Op.Jump && code[step.x]?.op === Op.ForRange;
    site.countdown = (isCounted ? shortened(vm.warmUp) : vm.warmUp).loopTurns;
    return site;
  });
  sites.forEach((site, pc) => site.tail = tailOf(routine, sites, pc));
  routine.sites = sites;
}

function immediateOf({ op, b, x }: Instruction): number | undefined {
  const { operands } = OP_INFO[op];
  return operands.x === "int" ? x : operands.b === "int" ? b : undefined;
}

function newSite({ op, a, b, c, x }: Instruction): Site {
  const { operands } = OP_INFO[op];
  const scale = (kind?: string): number => kind === "register" ? SLOT_BYTES : 1;
  return new Site(op, a * scale(operands.a), b * scale(operands.b), c * scale(operands.c), x);
}

function handlersByInstruction({ code, handlers = [] }: Prototype): Routine["handlersAt"] {
  const around = new Array<Handler[] | undefined>(handlers.length > 0 ? code.length : 0);
  for (const handler of handlers) {
    const alone = [handler];
    for (let pc = handler.from; pc < handler.to; pc++) {
      const inner = around[pc] ??= alone;
      if (inner.length === 1 && inner[0].isFinally !== handler.isFinally) {
        around[pc] = [inner[0], handler];
      }
    }
  }
  return around;
}

function capturedRegisters({ prototype, module }: Routine): Set<number> {
  const made = new Set(prototype.code.filter(({ op }) => op === Op.Closure).map(({ x }) => x));
  const captures = [...made].flatMap((index) => module.program.prototypes[index].captures);
  return new Set(captures.filter(({ isLocal }) => isLocal).map(({ index }) => index));
}

function zeroedSlots({ heap }: Machine, owner: Address, count: number): Address {
  if (count === 0) return 0;
  const size = count * SLOT_BYTES;
  const block = owner === 0 ? heap.allocateBlock(size) : heap.allocateBlockFor(owner, size);
  heap.bytes.fill(0, block, block + size);
  return block;
}

function setConstant(vm: Machine, module: Module, slot: Slot, constant: Constant): void {
  const { heap } = vm;
  switch (constant.kind) {
    case "nil":
    case "type":
      return setNil(heap, slot);
    case "float":
      return setFloat(heap, slot, constant.value);
    case "complex":
      return setComplex(heap, slot, constant);
    case "case":
      // The constant is the high word of this case's values. It is stored as a low word, so that
      // the collector takes it for an Int.
      return setWords(heap, slot, vm.cases.highOf(constant), 0);
    case "int":
      return setExactInt(heap, slot, constant.value);
    case "field":
      return setField(heap, slot, constant.value);
    case "bigint":
      return setBigInt(heap, slot, constant.width, constant.value);
    case "string":
      return copyValue(heap, slot, internString(vm, module, constant.value));
    case "keys": {
      const keys = constant.keys.map((key) => internString(vm, module, key));
      const list = newList(heap, slot, keys.length);
      for (const key of keys) pushItem(heap, list, key);
    }
  }
}

function internString({ heap }: Machine, module: Module, text: string): Slot {
  let slot = module.strings.get(text);
  if (slot === undefined) {
    slot = heap.allocateBlockFor(module.cell, SLOT_BYTES);
    setString(heap, slot, text);
    heap.store(module.cell, slot, slot);
    module.strings.set(text, slot);
  }
  return slot;
}
