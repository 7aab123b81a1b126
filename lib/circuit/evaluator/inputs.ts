/** Brings outer values into a circuit: as inputs, or as constants. The originals never change. */

import type { CircuitInfo, CircuitInput } from "../../bytecode/program.ts";
import { reduce } from "../../field/scalar.ts";
import { upvalueCountOf, upvalueOf } from "../../memory/closures.ts";
import type { Address, Slot } from "../../memory/layout.ts";
import { appendSlot, newList } from "../../memory/lists.ts";
import { readString } from "../../memory/strings.ts";
import { cellOf, copyValue, hasTagIn, Tag, tagOf, tagSet } from "../../memory/value.ts";
import { aType, mismatch } from "../../vm/type_names.ts";
import { constant, type Signal, type Visibility } from "../constraints/mod.ts";
import {
  contentsOf,
  copyShape,
  isContainer,
  isList,
  isMap,
  isMutable,
  keySlots,
} from "./containers.ts";
import type { Evaluation } from "./evaluation.ts";
import type { Ticket } from "./kept.ts";
import { integerAt, isBoolAt, setForeign, setSignal, Unusable } from "./values.ts";

/** One number that the prover supplies. */
export interface InputWire {
  /** `x`, `path_2` or `accounts_0.balance`. */
  readonly name: string;
  /** The variable or parameter that it is, or is part of. */
  readonly variable: string;
  readonly isPublic: boolean;
  /** Whether the circuit names it as an input, rather than just reading it. */
  readonly isDeclared: boolean;
}

/** How deep a declared input may nest. Its parts are not shared, so this also stops a cycle. */
const MAX_INPUT_DEPTH = 64;
/** Parts that lie deeper than fits in this many characters share a name. */
const MAX_NAME_LENGTH = 200;

/** The data that cannot be an input. Lists and maps only hold data, and functions are code. */
// deno-fmt-ignore
const NON_NUMBER_TAGS = ~tagSet(
  Tag.Int, Tag.Field, Tag.False, Tag.True, Tag.Nil, Tag.List, Tag.Map, Tag.Closure, Tag.Native,
);

interface Part {
  readonly out: Slot;
  readonly source: Slot;
  readonly name: string;
  readonly depth: number;
}

function belongsOutside(name: string): string {
  return `\`${name}\` belongs to the program outside the circuit`;
}

export class Inputs {
  /** In the builder's order. */
  readonly wires: InputWire[] = [];
  /** The same, unless the circuit is built without values. */
  readonly values: bigint[] = [];
  /** The upvalues of every outer function that the body can reach so far. */
  readonly outerUpvalues: Set<Address> = new Set();

  readonly #copies = new Map<Address, Ticket>();

  constructor(private readonly run: Evaluation, private readonly form: CircuitInfo["form"]) {}

  addClosure(closure: Address): void {
    const { heap } = this.run.vm;
    for (let index = 0; index < upvalueCountOf(heap, closure); index++) {
      this.outerUpvalues.add(upvalueOf(heap, closure, index));
    }
  }

  /** Makes the wires of a declared input that has no value yet. */
  declareBlank(out: Slot, input: CircuitInput): void {
    const { vm } = this.run, { name, length } = input, isBool = input.type === "bool";
    const list = length === undefined ? 0 : newList(vm.heap, out);
    for (let i = 0; i < (length ?? 1); i++) {
      const signal = this.#newWire(list ? `${name}_${i}` : name, name, input, isBool);
      setSignal(vm, list ? appendSlot(vm.heap, list) : out, signal, isBool);
    }
  }

  /** Copies the value of the outer variable `variable`, which `input` declares if it is given. */
  copy(out: Slot, source: Slot, variable: string, input?: CircuitInput): void {
    const { heap } = this.run.vm;
    if (input) this.#requireFit(source, input);
    const pending: Part[] = [{ out, source, name: variable, depth: 0 }];
    for (let part; (part = pending.pop());) {
      if (this.form === "prove" || input) this.#noteNonNumber(part);
      if (integerAt(heap, part.source) !== undefined) this.#copyNumber(part, variable, input);
      else if (isContainer(heap, part.source)) {
        for (const inner of this.#copyContainer(part, input).reverse()) pending.push(inner);
      } else this.#share(part);
    }
  }

  /** The author may take such a value for a secret. Of an enum, the case is what is built in. */
  #noteNonNumber({ source, name }: Part): void {
    const { run } = this;
    if (hasTagIn(run.vm.heap, source, NON_NUMBER_TAGS)) {
      run.nonNumbers.push({ name, place: run.place });
    }
  }

  /** Any other value is the same in every proof, so the body may see the original. */
  #share({ out, source, name }: Part): void {
    const { vm, ledger } = this.run, { heap } = vm, tag = tagOf(heap, source);
    // What it holds would come in without being copied.
    if (tag === Tag.Error) {
      return setForeign(vm, out, new Unusable(`a circuit cannot read the outer Error \`${name}\``));
    }
    if (tag === Tag.Closure) this.addClosure(cellOf(heap, source));
    if (isMutable(heap, source)) ledger.freeze(source, belongsOutside(name));
    copyValue(heap, out, source);
  }

  #requireFit(source: Slot, { name, type, length }: CircuitInput): void {
    const { vm } = this.run, { heap } = vm;
    const refuse = (wanted: string, found: string): never => {
      throw mismatch(`the input \`${name}\` must be ${wanted}, not ${found}`);
    };
    if (length === undefined) {
      if (integerAt(heap, source) !== undefined) return;
      if (type === "any" && isContainer(heap, source)) return;
      refuse("an Int, a Field or a Bool", aType(vm, source));
    }
    const wanted = `a list of length ${length}`;
    const items = isList(heap, source)
      ? contentsOf(heap, source)
      : refuse(wanted, aType(vm, source));
    if (items.length !== length) refuse(wanted, `one of length ${items.length}`);
    const misfit = items.find((item) => integerAt(heap, item) === undefined);
    if (misfit) refuse("a list of numbers", `one that holds ${aType(vm, misfit)}`);
  }

  /** Gives the parts that are still to be copied. */
  #copyContainer({ out, source, name, depth }: Part, input?: CircuitInput): Part[] {
    const { vm, kept, ledger } = this.run, { heap } = vm;
    const earlier = this.#copies.get(cellOf(heap, source));
    if (earlier !== undefined && !input) {
      copyValue(heap, out, kept.slot(earlier));
      return [];
    }
    if (input && depth === MAX_INPUT_DEPTH) {
      throw mismatch(`the input \`${input.name}\` contains itself, or is nested too deeply`);
    }
    const slots = copyShape(vm, out, source);
    // The arguments of a circuit are its own, whatever else refers to them.
    if (!input || this.form === "prove") {
      ledger.freeze(out, belongsOutside(name));
      if (earlier === undefined || input?.isPublic) {
        this.#copies.set(cellOf(heap, source), kept.add(out));
      }
    }
    const keys = isMap(heap, source) ? keySlots(heap, source) : undefined;
    return contentsOf(heap, source).map((content, i) => {
      const step = keys ? `.${readString(heap, keys[i])}` : `_${i}`;
      const inner = name.length < MAX_NAME_LENGTH ? name + step : name;
      return { out: slots[i], source: content, name: inner, depth: depth + 1 };
    });
  }

  #copyNumber({ out, source, name }: Part, variable: string, input?: CircuitInput): void {
    const { vm, fixed } = this.run, isProve = this.form === "prove";
    const isFixable = isProve && (!input || input.isPublic);
    const isFixed = isFixable && fixed.has(source);
    if (!input && (isFixed || !isProve)) return copyValue(vm.heap, out, source);

    const value = reduce(integerAt(vm.heap, source)!);
    const isBool = input?.type === "bool" ||
      isProve && input?.type !== "field" && isBoolAt(vm, source);
    const signal = this.#newWire(name, variable, input, isBool);
    this.values.push(value);
    if (isFixed) {
      // A public input stays one, and the verifier's value must be the one built in.
      this.run.builder.assertEqual(signal, constant(value));
      return copyValue(vm.heap, out, source);
    }
    const captures = [{ slot: source, name, isPublic: input !== undefined }];
    setSignal(vm, out, signal, isBool, isFixable ? { captures, value } : undefined);
  }

  #newWire(
    name: string,
    variable: string,
    input: CircuitInput | undefined,
    isBool: boolean,
  ): Signal {
    const isPublic = input?.isPublic ?? false, { builder } = this.run;
    const visibility: Visibility = isPublic ? "public" : "private";
    this.wires.push({ name, variable, isPublic, isDeclared: input !== undefined });
    return isBool ? builder.boolInput(name, visibility) : builder.input(name, visibility);
  }
}
