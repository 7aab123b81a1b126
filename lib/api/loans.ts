/** The values of a VM that the host holds. Each is a root until its stand-in is collected. */

import type { Slot } from "../memory/layout.ts";
import { copyValue, readBits } from "../memory/value.ts";
import type { Machine } from "../vm/machine.ts";

/** A pin is as large as the host's records of a loan, so that the heap limit covers those. */
const PIN_BYTES = 256;

/** About what a loan costs, in instructions. */
const LOAN_COST = 100;

/** Keeps a value alive, in the slot that this gives, until that is deleted from `vm.pinned`. */
export function pin(vm: Machine, value: Slot): Slot {
  const block = vm.heap.allocateBlock(PIN_BYTES);
  copyValue(vm.heap, block, value);
  vm.pinned.add(block);
  return block;
}

/** Stands for the host's current stretch of synchronous code. */
let currentTurn: object | undefined;

function turn(): object {
  if (!currentTurn) queueMicrotask(() => currentTurn = undefined);
  return currentTurn ??= {};
}

export class Loans<StandIn extends object> {
  readonly #pins = new WeakMap<StandIn, Slot>();
  /** By the value's bits, so that one value has one stand-in. */
  readonly #standIns = new Map<bigint, WeakRef<StandIn>>();
  /**
   * Those of `#turn` are held strongly. A new `WeakRef` makes its target a root until the turn
   * ends, so a loop that made VMs and dropped them would keep them all.
   */
  readonly #fresh = new Map<bigint, StandIn>();
  #turn: object | undefined;
  readonly #registry: FinalizationRegistry<[bits: bigint, pin: Slot]>;

  /** It holds no more of the VM than this, so that a disposed VM goes at the first collection. */
  constructor(pinned: Set<Slot>) {
    this.#registry = new FinalizationRegistry(([bits, pin]) => {
      pinned.delete(pin);
      if (!this.#standIns.get(bits)?.deref()) this.#standIns.delete(bits);
    });
  }

  lend(vm: Machine, value: Slot, create: () => StandIn): StandIn {
    this.loosen();
    const bits = readBits(vm.heap, value);
    let standIn = this.#fresh.get(bits) ?? this.#standIns.get(bits)?.deref();
    if (standIn) return standIn;
    vm.heap.meter.spend(LOAN_COST);
    const slot = pin(vm, value);
    this.#pins.set(standIn = create(), slot);
    this.#fresh.set(bits, standIn);
    this.#turn = turn();
    return standIn;
  }

  /** Leaves the stand-ins of earlier turns for the host alone to hold. */
  loosen(): void {
    if (this.#fresh.size === 0 || this.#turn === currentTurn) return;
    for (const [bits, standIn] of this.#fresh) {
      this.#standIns.set(bits, new WeakRef(standIn));
      this.#registry.register(standIn, [bits, this.#pins.get(standIn)!]);
    }
    this.#fresh.clear();
  }

  /** Where the value is that this stands for, if it is one of this VM. */
  slotOf(standIn: StandIn): Slot | undefined {
    return this.#pins.get(standIn);
  }
}
