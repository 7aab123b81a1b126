/** What can go wrong while a program runs. */

/** The name of a run-time error. */
export type ErrorKind =
  | "ArityMismatch"
  | "AssertionFailed"
  | "BigIntOverflow"
  | "BigIntUnderflow"
  | "BigIntWidthMismatch"
  | "Cancelled"
  | "Deadlock"
  | "DivisionByZero"
  | "EffectDenied"
  | "Error"
  | "HeapLimitExceeded"
  | "HostError"
  | "ImmutableAssignment"
  | "InstructionBudgetExhausted"
  | "IntegerOverflow"
  | "InvalidCircuit"
  | "InvalidOperand"
  | "IoError"
  | "MatchError"
  | "OutOfBounds"
  | "PermissionDenied"
  | "ProveBlockFailed"
  | "StackOverflow"
  | "TypeMismatch"
  | "UndefinedGlobal";

/** An error of the language, raised by an operation that does not know where the program is. */
export class Fault extends Error {
  constructor(readonly kind: ErrorKind, message: string, options?: ErrorOptions) {
    super(message, options);
  }
}
