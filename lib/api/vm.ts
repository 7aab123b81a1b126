import { Fault } from "../memory/fault.ts";
import { RESULT } from "../memory/layout.ts";
import { runMain } from "../vm/driver.ts";
import { linkProgram } from "../vm/link.ts";
import { Bridge } from "./bridge.ts";
import { newMachine, type VmOptions } from "./options.ts";
import { bytecodeOf, type Program } from "./program.ts";
import type { Value } from "./value.ts";

/**
 * Runs programs. It shares nothing with any other VM, and stays usable after an error.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { compile, Vm } from "@achronyme/achronyme";
 *
 * const prices: Record<string, number> = { tea: 4 };
 * using vm = new Vm({
 *   functions: { price: (sku: string) => prices[sku] },
 *   limits: { instructions: 1e6, heapBytes: 16 << 20 },
 * });
 * vm.run(compile("fn total(order) { price(order.sku) * order.count }"));
 * assert.equal(vm.call("total", { sku: "tea", count: 3 }), 12);
 * assert.throws(() => vm.run(compile("while true {}")), { kind: "InstructionBudgetExhausted" });
 * ```
 */
export class Vm implements Disposable {
  readonly #bridge: Bridge;

  /** Makes an empty VM. */
  constructor(options: VmOptions = {}) {
    this.#bridge = new Bridge((bridge) => newMachine(options, bridge));
  }

  /**
   * Runs a program with fresh variables, and gives the value of its last expression.
   * Throws {@link RuntimeError}.
   */
  run(program: Program): Value {
    const bytecode = bytecodeOf(program);
    return this.#bridge.enter((vm) => {
      const module = linkProgram(vm, bytecode);
      try {
        this.#bridge.names.add(vm, module);
        runMain(vm, module);
        return this.#bridge.read(vm, RESULT);
      } catch (error) {
        // Its variables would keep the heap full.
        if (error instanceof Fault && error.kind === "HeapLimitExceeded") {
          this.#bridge.names.remove(vm, module);
        }
        throw error;
      }
    });
  }

  /**
   * Calls a top-level function of the latest program to declare that name. Throws
   * {@link RuntimeError}, or a `TypeError` or `RangeError` for an argument that cannot cross.
   */
  call(name: string, ...args: unknown[]): Value {
    return this.#bridge.enter((vm) =>
      this.#bridge.call(vm, this.#bridge.names.slotOf(vm, name), args)
    );
  }

  /** Gives up the VM's memory. Any later use of it, its functions or its handles is an error. */
  dispose(): void {
    this.#bridge.dispose();
  }

  /** Calls {@link Vm.dispose} at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}
