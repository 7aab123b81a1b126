/** The built-ins of circuits, as they run outside one. */

import { plainPoseidon } from "../../math/poseidon/plain.ts";
import { MAX_POSEIDON_INPUTS } from "../../math/poseidon/widths.ts";
import { SCALAR_BITS } from "../../math/field/bn254.ts";
import { pathProblem, widthProblem, type WidthUse } from "../../math/field/widths.ts";
import { Fault } from "../memory/fault.ts";
import type { Heap } from "../memory/heap.ts";
import { readInt, setExactInt } from "../memory/ints.ts";
import { type Slot, SLOT_BYTES } from "../memory/layout.ts";
import { appendSlot, itemsOf, newList } from "../memory/lists.ts";
import { cellOf, copyValue, hasTagIn, setBool, setHandle, Tag, tagOf } from "../memory/value.ts";
import { setField } from "../memory/wide_numbers.ts";
import { divisionByZero } from "../vm/arithmetic.ts";
import { displayBriefly } from "../vm/display.ts";
import type { Machine, Native } from "../vm/machine.ts";
import { aType, mismatch } from "../vm/type_names.ts";
import { ANY, argumentSlots, INT, LIST, readScalar, SCALAR, STRING } from "./signatures.ts";
import type { Extension } from "./table.ts";

/** About what a hash costs, in instructions. */
const HASH_COST = 2000;
/** Other numbers of inputs have no kernel. Their cost is about this times the size of the matrix. */
const PLAIN_HASH_COST = 2000;

function hash({ builtins }: Machine, a: bigint, b: bigint): bigint {
  return (builtins.kernels?.hashing?.poseidon ?? plainPoseidon)(a, b);
}

/** For the built-ins whose number of hashes varies, and which so have no constant `cost`. */
function chargedHash(vm: Machine, a: bigint, b: bigint): bigint {
  vm.heap.meter.spend(HASH_COST);
  return hash(vm, a, b);
}

/** With the hash kernel, two Fields are hashed in the heap, without making BigInts of them. */
function hashSlots(vm: Machine, out: Slot, a: Slot, b: Slot): void {
  const { heap } = vm, hashing = vm.builtins.kernels?.hashing;
  if (!hashing || tagOf(heap, a) !== Tag.Field || tagOf(heap, b) !== Tag.Field) {
    return setField(heap, out, hash(vm, readScalar(heap, a), readScalar(heap, b)));
  }
  const cell = heap.allocate(heap.fields);
  hashing.poseidonAt(heap.view, cell, cellOf(heap, a), cellOf(heap, b));
  setHandle(heap, out, Tag.Field, cell);
}

function isSet(vm: Machine, bit: Slot, what: string): boolean {
  const tag = tagOf(vm.heap, bit);
  if (tag === Tag.True || tag === Tag.False) return tag === Tag.True;
  const value = hasTagIn(vm.heap, bit, SCALAR.tags) ? readScalar(vm.heap, bit) : undefined;
  if (value === 0n || value === 1n) return value === 1n;
  throw mismatch(`${what} must be 0, 1 or a Bool, not ${displayBriefly(vm, bit)}`);
}

/** The error message if `decompose` cannot give this many bits. */
export function decompositionProblem(bits: number): string | undefined {
  if (bits >= 0 && bits <= SCALAR_BITS) return undefined;
  return `the width must be from 0 to ${SCALAR_BITS} bits, not ${bits}`;
}

function readBounded(
  vm: Machine,
  value: Slot,
  width: Slot,
  use: WidthUse | "bits",
): bigint {
  const bits = readInt(vm.heap, width);
  const problem = use === "bits" ? decompositionProblem(bits) : widthProblem(bits, use);
  if (problem) throw new Fault("InvalidOperand", problem);
  const scalar = readScalar(vm.heap, value);
  if (scalar >> BigInt(bits) === 0n) return scalar;
  throw new Fault("AssertionFailed", `${displayBriefly(vm, value)} does not fit ${bits} bits`);
}

/** A result has the type of the first argument, so that the caller can go on computing with both. */
function setLike(heap: Heap, out: Slot, model: Slot, value: bigint): void {
  (tagOf(heap, model) === Tag.Int ? setExactInt : setField)(heap, out, value);
}

function division(name: string, divide: (a: bigint, b: bigint) => bigint): Native {
  return {
    name,
    parameters: [SCALAR, SCALAR, INT],
    inCircuit: { hasGadget: true },
    run(vm, out, a, b, width) {
      const [dividend, divisor] = [a, b].map((value) => readBounded(vm, value, width, "division"));
      if (divisor === 0n) throw divisionByZero();
      setLike(vm.heap, out, a, divide(dividend, divisor));
    },
  };
}

function merkleRoot(vm: Machine, leaf: Slot, path: Slot, sides: Slot): bigint {
  const { heap } = vm;
  const siblings = itemsOf(heap, cellOf(heap, path)), bits = itemsOf(heap, cellOf(heap, sides));
  const problem = pathProblem(siblings.length, bits.length);
  if (problem) throw new Fault("InvalidOperand", problem);
  return siblings.reduce((node, slot, level) => {
    if (!hasTagIn(heap, slot, SCALAR.tags)) {
      throw mismatch(`a Merkle path holds Ints or Fields, not ${aType(vm, slot)}`);
    }
    const sibling = readScalar(heap, slot);
    return isSet(vm, bits[level], "a side")
      ? chargedHash(vm, sibling, node)
      : chargedHash(vm, node, sibling);
  }, readScalar(heap, leaf));
}

const NATIVES: readonly Native[] = [
  {
    name: "poseidon",
    parameters: new Array(MAX_POSEIDON_INPUTS).fill(SCALAR),
    required: 1,
    cost: HASH_COST,
    uses: ["fieldKernel", "hashKernel"],
    inCircuit: { hasGadget: true },
    run(vm, out, first, second, _third, count) {
      if (count === 2) return hashSlots(vm, out, first, second);
      const { heap } = vm,
        scalars = argumentSlots(first, count).map((one) => readScalar(heap, one));
      heap.meter.spend(PLAIN_HASH_COST * count * (count + 1));
      setField(heap, out, plainPoseidon(...scalars));
    },
  },
  {
    name: "field_less",
    parameters: [SCALAR, SCALAR],
    inCircuit: { hasGadget: true },
    run: ({ heap }, out, a, b) => setBool(heap, out, readScalar(heap, a) < readScalar(heap, b)),
  },
  {
    // It marks the verdict on a path or a signature, with advice for a circuit that negates it.
    name: "%evidence",
    parameters: [ANY, STRING],
    inCircuit: { hasGadget: true },
    run: ({ heap }, out, verdict) => copyValue(heap, out, verdict),
  },
  {
    // With this, a script can take a native path for known values.
    name: "%holds_wire",
    parameters: [ANY],
    inCircuit: { hasGadget: true },
    run: ({ heap }, out) => setBool(heap, out, false),
  },
  {
    name: "poseidon_many",
    parameters: [SCALAR, SCALAR],
    rest: SCALAR,
    uses: ["fieldKernel", "hashKernel"],
    inCircuit: { hasGadget: true },
    run(vm, out, first, _second, _third, count) {
      const { heap } = vm;
      const scalars = argumentSlots(first, count).map((value) => readScalar(heap, value));
      setField(heap, out, scalars.reduce((digest, next) => chargedHash(vm, digest, next)));
    },
  },
  {
    name: "mux",
    parameters: [ANY, ANY, ANY],
    inCircuit: { hasGadget: true, givesExisting: true, takesCondition: true },
    run(vm, out, condition, a, b) {
      copyValue(vm.heap, out, isSet(vm, condition, "the condition of `mux`") ? a : b);
    },
  },
  {
    name: "range_check",
    parameters: [SCALAR, INT],
    inCircuit: { hasGadget: true },
    run(vm, out, value, width) {
      readBounded(vm, value, width, "range");
      copyValue(vm.heap, out, value);
    },
  },
  {
    name: "decompose",
    parameters: [SCALAR, INT],
    inCircuit: { hasGadget: true },
    run(vm, out, value, width) {
      const { heap } = vm, scalar = readBounded(vm, value, width, "bits");
      const count = readInt(heap, width), bits = newList(heap, out, count);
      for (let bit = 0n; bit < count; bit++) {
        setLike(heap, appendSlot(heap, bits), value, scalar >> bit & 1n);
      }
    },
  },
  division("int_div", (a, b) => a / b),
  division("int_mod", (a, b) => a % b),
  {
    name: "merkle_verify",
    parameters: [SCALAR, SCALAR, LIST, LIST],
    uses: ["hashKernel"],
    inCircuit: { hasGadget: true, asserts: true },
    run(vm, out, root, leaf, path) {
      const reached = merkleRoot(vm, leaf, path, path + SLOT_BYTES);
      if (reached === readScalar(vm.heap, root)) return setBool(vm.heap, out, true);
      throw new Fault("AssertionFailed", "the Merkle path does not lead from the leaf to the root");
    },
  },
];

export const GADGETS: Extension = { name: "gadgets", natives: NATIVES };
