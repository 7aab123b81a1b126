/** Globals and upvalues. A body reads copies of the outer ones, and may assign only to its own. */

import type { CircuitInput } from "../../bytecode/program.ts";
import { locationOf, upvalueOf } from "../../memory/closures.ts";
import { RESULT, type Slot, SLOT_BYTES, STACK_END } from "../../memory/layout.ts";
import { newListOf } from "../../memory/lists.ts";
import { copyValue } from "../../memory/value.ts";
import { definedGlobal } from "../../vm/globals.ts";
import type { Evaluation } from "./evaluation.ts";
import type { Inputs } from "./inputs.ts";
import type { Ticket } from "./kept.ts";
import { ContentPlace, StackPlace, UpvaluePlace } from "./places.ts";
import { invalid } from "./values.ts";

export class Variables {
  /** The copy of each outer variable that has been read, by the variable's own slot. */
  readonly #copies = new Map<Slot, Ticket>();
  /**
   * The globals that the body defines, as a file that is one circuit does. Each is a list of one.
   */
  readonly #ownGlobals = new Map<Slot, Ticket>();

  constructor(private readonly run: Evaluation, private readonly inputs: Inputs) {}

  /** Binds a declared input of the running frame to its variable. */
  declare(input: CircuitInput, hasValue: boolean): void {
    const { vm, frame: { base, closure, routine: { module } }, kept } = this.run, { heap } = vm;
    const { kind, index } = input.variable;
    const slot = kind === "parameter"
      ? base + index * SLOT_BYTES
      : kind === "upvalue"
      ? locationOf(heap, upvalueOf(heap, closure, index))
      : module.globalSlot(index);
    if (hasValue && kind === "global") definedGlobal(vm, module, index);
    if (hasValue) this.inputs.copy(RESULT, slot, input.name, input);
    else this.inputs.declareBlank(RESULT, input);
    if (kind === "parameter") copyValue(heap, slot, RESULT);
    else this.#copies.set(slot, kept.add(RESULT));
  }

  readGlobal(out: Slot, index: number): void {
    const { vm, frame: { routine: { module } } } = this.run, slot = module.globalSlot(index);
    const own = this.#ownGlobal(slot);
    if (own) return copyValue(vm.heap, out, own.read());
    if (!this.#copies.has(slot)) definedGlobal(vm, module, index);
    this.#readOuter(out, slot, module.program.globals[index].name || `global_${index}`);
  }

  defineGlobal(index: number, value: Slot): void {
    const { vm, frame, kept } = this.run, slot = frame.routine.module.globalSlot(index);
    if (this.#ownGlobals.has(slot)) return this.writeGlobal(index, value);
    newListOf(vm.heap, RESULT, value, 1);
    this.#ownGlobals.set(slot, kept.add(RESULT));
  }

  writeGlobal(index: number, value: Slot): void {
    const { journal, frame: { routine: { module } } } = this.run;
    const own = this.#ownGlobal(module.globalSlot(index));
    if (!own) throw assignmentRefused(module.program.globals[index].name);
    journal.write(own, value);
  }

  readUpvalue(out: Slot, index: number): void {
    const { vm: { heap }, frame: { closure, routine } } = this.run;
    const upvalue = upvalueOf(heap, closure, index), slot = locationOf(heap, upvalue);
    if (!this.inputs.outerUpvalues.has(upvalue)) return copyValue(heap, out, slot);
    this.#readOuter(out, slot, routine.prototype.captures[index].name || `captured_${index}`);
  }

  writeUpvalue(index: number, value: Slot): void {
    const { vm: { heap }, frame: { closure, routine }, journal } = this.run;
    const upvalue = upvalueOf(heap, closure, index), slot = locationOf(heap, upvalue);
    if (this.inputs.outerUpvalues.has(upvalue)) {
      throw assignmentRefused(routine.prototype.captures[index].name);
    }
    const isOpen = slot < STACK_END;
    const place = isOpen ? new StackPlace(heap, slot) : new UpvaluePlace(heap, upvalue, routine);
    journal.write(place, value);
  }

  #ownGlobal(slot: Slot): ContentPlace | undefined {
    const { vm, kept } = this.run, box = this.#ownGlobals.get(slot);
    return box === undefined ? undefined : new ContentPlace(vm.heap, kept.slot(box), 0);
  }

  #readOuter(out: Slot, slot: Slot, name: string): void {
    const { vm, kept } = this.run, copy = this.#copies.get(slot);
    if (copy !== undefined) return copyValue(vm.heap, out, kept.slot(copy));
    this.inputs.copy(out, slot, name);
    this.#copies.set(slot, kept.add(out));
  }
}

function assignmentRefused(name: string): Error {
  return invalid(
    `a circuit cannot assign to ${name ? `\`${name}\`` : "this variable"}, which is an input or ` +
      "belongs to the program outside it; declare a variable inside the circuit with `mut`",
  );
}
