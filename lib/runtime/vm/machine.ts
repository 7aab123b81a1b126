/** The state of one VM, and the interfaces through which it reaches the layers above it. */

import type { Op } from "../../language/bytecode/opcodes.ts";
import type { Program, Prototype } from "../../language/bytecode/program.ts";
import type { MemoryKernel } from "../../math/field/memory_kernel.ts";
import { Collector } from "../memory/collector.ts";
import { Fault } from "../memory/fault.ts";
import { type Foreign, ForeignObjects, type Tracer } from "../memory/foreign_objects.ts";
import { Heap, type HeapOptions } from "../memory/heap.ts";
import type { Address, Slot } from "../memory/layout.ts";
import { Shapes } from "../memory/shapes.ts";
import { cellOf, type TagSet } from "../memory/value.ts";
import { Cases } from "./cases.ts";
import type { CircuitRule } from "./circuit_rule.ts";
import type { Host } from "./host.ts";
import type { ProofValue } from "./proof_value.ts";
import type { Module, Routine, Site } from "./routine.ts";
import type { WarmUp } from "./warm_up.ts";

export interface ParameterType {
  readonly tags: TagSet;
  /** The type as messages name it, with its article: "a String". */
  readonly description: string;
}

/** A part of a machine that is imported only for programs whose built-ins ask for it. */
export type Service = "fieldKernel" | "hashKernel" | "prover";

/** The descriptor of a built-in, without its body. After changing one, run `deno task manifest`. */
export interface NativeSignature {
  readonly name: string;
  /** The names that earlier releases used for it, which still work. */
  readonly olderNames?: readonly string[];
  readonly parameters: readonly ParameterType[];
  /** How many arguments must be given, if not one for each parameter. */
  readonly required?: number;
  /** The type of any further arguments. */
  readonly rest?: ParameterType;
  /** Whether it is a method of its first argument; `only` means that no global has its name. */
  readonly method?: true | "only";
  /** The name of its effect, if it has one. Host code may then run, and call back into the VM. */
  readonly effect?: string;
  /** Whether it may suspend the running task, or call into the VM. */
  readonly suspends?: boolean;
  /**
   * For one that `suspends`: does the whole call if it has no need to wait, and says whether it did.
   * It uses no frame, so compiled code can call it.
   */
  readonly attempt?: (vm: Machine, out: Slot, first: Slot, second: Slot) => boolean;
  /** The instructions that each call is charged. The body charges for work that varies. */
  readonly cost?: number;
  /** The services to import for a program that names this built-in. */
  readonly uses?: readonly Service[];
  /** Without a rule, a circuit can call it on known values only. */
  readonly inCircuit?: CircuitRule;
  /** What it does with one real number, so that compiled code can skip the call. It cannot fail. */
  readonly onReal?: { readonly apply: (x: number) => number; readonly givesInt: boolean };
}

/**
 * The body of a built-in, whose arguments have been checked. They are in consecutive slots from
 * `first`, and the slot of one that was left out is 0. `out` is never the slot of an argument.
 */
export type NativeBody = (
  vm: Machine,
  out: Slot,
  first: Slot,
  second: Slot,
  third: Slot,
  count: number,
) => void;

/**
 * A built-in that calls back is written in the language itself, as the last prototype of a
 * `script`. Its frame is then like any other, which keeps the engines from nesting.
 */
export type Native =
  | NativeSignature & { readonly run: NativeBody; readonly script?: undefined }
  | NativeSignature & { readonly script: () => Program; readonly advice?: string };

/** Whether a built-in looks at the frames or changes them, so that only the interpreter can call it. */
export function needsFrames({ effect, suspends }: Native): boolean {
  return effect !== undefined || suspends === true;
}

export interface Builtins {
  /** Every built-in function. A value with the tag `Native` holds an index into this list. */
  readonly natives: readonly Native[];
  readonly globals: ReadonlyMap<string, number>;
  readonly methods: ReadonlyMap<string, number>;
  /** The built-in globals that are Floats rather than functions, such as `std:math.PI`. */
  readonly constants?: ReadonlyMap<string, number>;
  readonly kernels?: FieldKernels;
}

/** Fast ways to work on Fields. Without one, a program gives the same results more slowly. */
export interface FieldKernels {
  readonly arithmetic?: (memory: WebAssembly.Memory) => MemoryKernel;
  readonly hashing?: {
    poseidon(a: bigint, b: bigint): bigint;
    poseidonAt(memory: DataView, out: number, a: number, b: number): void;
  };
}

/** A function that the host has handed in. */
export class HostFunction implements Foreign {
  readonly typeName = "Native";
  readonly byteSize = 128;

  constructor(readonly native: Native) {}

  toString(): string {
    return `<fn ${this.native.name}>`;
  }
}

/** A foreign value, such as a tensor, that gives operators a meaning. `out` may be an operand. */
export interface Overloaded extends Foreign {
  /** Computes `a op b`. This object is the value in `a`, or else the one in `b`. */
  arithmetic(vm: Machine, op: Op, out: Slot, a: Slot, b: Slot): void;
  negate(vm: Machine, out: Slot): void;
  abs(vm: Machine, out: Slot): void;
  /** What `len` gives. */
  readonly length: number;
  /** Makes the list that `for` walks. */
  listItems(vm: Machine, out: Slot): Address;
  getIndex(vm: Machine, out: Slot, key: Slot): void;
  setIndex(vm: Machine, key: Slot, value: Slot): void;
}

export interface Jit {
  /**
   * Runs the current frame as compiled code: from its start, or from the pc to which `site` has led.
   * That is a backward jump or a call. Gives whether the frame has returned; if not, the frames say where to go on. Gives `undefined`,
   * having done nothing, for code that it cannot compile. Sets the countdown that led here.
   */
  run(routine: Routine, site?: Site): boolean | undefined;
  /** Tells the JIT that the linker has made a routine. */
  add(routine: Routine): void;
  /** Drops a routine's code, because the routine is gone or an assumption has failed. */
  forget(routine: Routine): void;
}

/** When the JIT takes over. */
export interface Tiering extends WarmUp {
  /** Called when a function or a loop first gets hot. */
  createJit(vm: Machine): Jit;
}

/**
 * A JIT that has yet to be imported. `runProgram` decides when to call `load`. No other way into the
 * VM can wait for an import, so those only interpret.
 */
export interface LazyTiering extends WarmUp {
  load(): Promise<Tiering>;
}

export interface Prover {
  /** Runs a `Prove` or `ProveCall` instruction of the current frame. */
  prove(vm: Machine, site: Site, base: Slot): void;
  verify(proof: ProofValue): boolean;
}

/** While a debugger is attached, it runs every frame in place of the interpreter and the JIT. */
export interface Debugger {
  /** Runs a frame until it returns, which gives `true`, or is no longer the current one. */
  resume(frame: Slot): boolean;
  /** The program has called `breakpoint()`. */
  breakpoint(): void;
}

/** The VM tells a profiler what it is busy with. */
export interface Profiler {
  /**
   * A shared memory, in which compiled code writes its current activity (at address 0) and counts
   * its calls.
   */
  readonly memory: WebAssembly.Memory;
  compiledActivityOf(routine: Routine): number;
  counterOf(routine: Routine): Address;
  interpreting(routine: Routine): void;
  /** Counts a call that the interpreter starts. */
  countCall(routine: Routine): void;
  during<T>(work: string, action: () => T): T;
}

/** Suspends one task and resumes another, given their records. Gives whether it could. */
export type TaskSwitch = (task: Address, next: Address) => boolean;

/** The tasks of one call from the host. A built-in makes this when it first needs it. */
export interface Tasks {
  /** Whether a built-in has just taken the running task's frames off the stack. */
  readonly isSuspended: boolean;
  /**
   * Called when a slice of the budget ends. Gives whether the running task was suspended so that
   * another can run.
   */
  pause(): boolean;
  /**
   * The running task must wait. If the next needs only its frames and its value, `taskSwitch` may
   * take it from there. Gives whether that was done.
   */
  switchBy(taskSwitch: TaskSwitch): boolean;
  /** Goes on from a suspension until the call has its result in `RESULT`. */
  finish(): void;
  /**
   * Called when the host's call ends. Drops the tasks that a limit or a host exception left behind.
   */
  close(): void;
  trace(tracer: Tracer, isFull: boolean): void;
}

export interface MachineOptions extends HeapOptions {
  readonly builtins: Builtins;
  readonly host: Host;
  readonly hostFunctions?: ReadonlyMap<string, Native>;
  /** Without this, the interpreter runs everything. */
  readonly tiering?: Tiering | LazyTiering;
  /** Takes a line for each thing that the JIT compiles, drops or refuses. */
  readonly explainJit?: (line: string) => void;
  readonly prover?: Prover;
  readonly profiler?: Profiler;
  /** Whether annotations are enforced. */
  readonly checkTypes?: boolean;
  /** The most tasks that one run may have unfinished at once, besides its main one. */
  readonly maxTasks?: number;
  /** The most channels that one run may have made and not closed. */
  readonly maxChannels?: number;
  /** The most files and sockets that one run may have open at once. */
  readonly maxResources?: number;
}

/** A countdown that in practice never ends, and that JavaScript still stores as a small integer. */
export const NEVER = 2 ** 30 - 1;

export class Machine {
  readonly heap: Heap;
  readonly shapes: Shapes;
  readonly foreignObjects: ForeignObjects;
  readonly collector: Collector;
  readonly cases: Cases = new Cases();
  readonly builtins: Builtins;
  /** The number of the built-in `push`, for which the interpreter has a fast path. */
  readonly pushMethod: number | undefined;
  readonly host: Host;
  /** The routines by id. A collected module leaves holes, which `freeRoutineIds` lists. */
  readonly routines: (Routine | undefined)[] = [];
  readonly freeRoutineIds: number[] = [];
  /** Every module that has not been collected. */
  readonly modules = new Set<Module>();
  /** The closures of the scripted built-ins that have been used. */
  readonly scripts = new Map<Native, Address>();
  /** One-slot blocks with the values that the host holds, which the collector must keep. */
  readonly pinned = new Set<Address>();
  jit: Jit | undefined = undefined;
  /** The tiering of the options, until a lazy one is replaced by what it has loaded. */
  tiering: Tiering | LazyTiering | undefined;
  /** The warm-up of the tiering, until the JIT has started and lowers it. */
  warmUp: WarmUp;
  /** Whether `runProgram` is running the frames, and can stop them to import the JIT. */
  canStopForJit = false;
  /** While this is set, no frame runs, and `runProgram` imports the JIT. */
  isStoppedForJit = false;
  /** The call that has just given the current frame its result, until that frame goes on. */
  finishedCall: Site | undefined = undefined;
  debugger: Debugger | undefined = undefined;
  readonly profiler: Profiler | undefined;
  /** How many calls from the host are in progress. */
  entries = 0;
  /** Whether any function that has run limits effects. */
  limitsEffects = false;
  /** The functions whose limits on effects were in force where the running task was spawned. */
  taskLimits: readonly Prototype[] = [];
  /** The slot of the function that the host has called, in the innermost such call. */
  callBase: Slot = 0;
  /** The scheduler of the innermost call from the host, once that call has needed one. */
  tasks: Tasks | undefined = undefined;
  /** The schedulers of all unfinished calls from the host, which the collector traces. */
  readonly schedulers = new Set<Tasks>();

  constructor(readonly options: MachineOptions) {
    this.heap = new Heap(options);
    this.shapes = new Shapes(this.heap);
    this.foreignObjects = new ForeignObjects(this.heap);
    this.collector = new Collector(this.heap, this.shapes, this.foreignObjects);
    this.builtins = options.builtins;
    this.pushMethod = options.builtins.methods.get("push");
    this.host = options.host;
    this.profiler = options.profiler;
    this.tiering = options.tiering;
    this.warmUp = options.tiering ?? { calls: NEVER, loopTurns: NEVER };
  }

  /** The object behind a value with one of the `FOREIGN_TAGS`. */
  foreignAt(slot: Slot): Foreign {
    return this.foreignObjects.get(cellOf(this.heap, slot));
  }
}

export function proverOf({ options }: Machine): Prover {
  if (options.prover) return options.prover;
  throw new Fault("ProveBlockFailed", "this VM was made without a prover");
}
