/**
 * How a built-in behaves inside a circuit. The VM never reads this; the circuit evaluator does.
 *
 * A built-in that has no rule runs on known values only, and refuses an argument that holds a wire.
 * One that has an `effect` or `suspends` is always refused. One that is written in the language is
 * evaluated like any other function, so it takes wires without a rule.
 */
export interface CircuitRule {
  /** It may not run in a circuit at all, although it declares no effect. */
  readonly isRefused?: true;
  /** It takes a secret as Bytes, which a circuit could hold only as a constant, so it is refused. */
  readonly takesSecret?: true;
  /**
   * The entry of its name in `GADGETS` (lib/circuit/evaluator/gadgets.ts) runs in its place. If the
   * gadget declines, the built-in itself runs under the rest of this rule.
   */
  readonly hasGadget?: true;
  /**
   * It stores, counts or gives back values without looking at them, so they may be wires. The
   * evaluator then trusts it to change no argument, unless it also says `mutates`.
   */
  readonly movesWires?: true;
  /** It changes its first argument in any way, so whether it runs must not depend on a wire. */
  readonly mutates?: true;
  /**
   * It adds its second argument to a list, so the list's annotated item type applies to that.
   * A built-in that stores any other value must be scripted, so that the type applies to that too.
   */
  readonly appends?: true;
  /** Its result existed before the call, so it is no new container of the `if` arm that runs. */
  readonly givesExisting?: true;
  /** It is often called only for the change that it makes, so an unused result gets no warning. */
  readonly isResultOptional?: true;
  /** It gives `true` or fails, so a program that tests its result gets a warning. */
  readonly asserts?: true;
  /** Its first argument is a condition, which counts as a test of a result that `asserts`. */
  readonly takesCondition?: true;
  /** It is false as soon as one callback is, so its own tests of their results get no warning. */
  readonly isConjunction?: true;
}
