/** The JIT as the VM sees it: the compiled code of each routine, and when to replace it. */

import { Op } from "../../language/bytecode/opcodes.ts";
import { Control } from "../memory/layout.ts";
import { fieldKernelInUse } from "../vm/arithmetic.ts";
import { callBuiltin, deliverResult } from "../vm/driver.ts";
import { type ErrorValue, Thrown } from "../vm/exceptions.ts";
import { callerOf, closureOf, currentFrame, pcOf, routineAt } from "../vm/frames.ts";
import type { Jit, Machine, TaskSwitch } from "../vm/machine.ts";
import type { Routine, Site } from "../vm/routine.ts";
import { shortened } from "../vm/warm_up.ts";
import { buildError, catchesOwnErrors } from "./errors.ts";
import { describeDrop, describeJob } from "./explain.ts";
import type { Flow } from "./flow.ts";
import { createHelpers, type HelperListener } from "./helpers.ts";
import { instantiatePrimitives } from "./load_primitives.ts";
import { Planner } from "./planning.ts";
import { Exit } from "./protocol.ts";
import { type Resumption, RoutineState } from "./routine_state.ts";
import { taskSwitchOf } from "./task_switch.ts";
import { entryOf, type Job, type RoutineAnalyses, translate } from "./translate.ts";
import type { Speculation } from "./unit.ts";

/** After so many drops, code that has never run is compiled too, and then code for every type. */
const MAX_DROPS_WITH_GAPS = 3, MAX_DROPS = 12;

/**
 * Entering a compiled loop counts as this many calls of its routine. The code around a hot loop often
 * does bulk work, such as a `join`, which is slow until it too is compiled.
 */
const CALLS_PER_HOT_LOOP = 20;

type Exported = (...operands: never[]) => unknown;

export class Compiler implements Jit, RoutineAnalyses, HelperListener {
  recordsFrames = false;
  failure: unknown = undefined;
  readonly #vm: Machine;
  readonly #states = new Map<Routine, RoutineState>();
  readonly #planner: Planner;
  /** By routine number: its code, or a stub that hands over to the interpreter. */
  readonly #table = new WebAssembly.Table({ element: "anyfunc", initial: 0 });
  readonly #imports: WebAssembly.ModuleImports;
  readonly #stub: Exported;
  readonly #enter: Resumption;
  readonly #taskSwitch: TaskSwitch;

  constructor(vm: Machine) {
    this.#vm = vm;
    this.#planner = new Planner(vm, (routine) => this.#stateOf(routine));
    const env = { ...createHelpers(vm, this), memory: vm.heap.wasm, table: this.#table };
    const primitives = instantiatePrimitives(vm.heap, env);
    this.#stub = primitives.stub as Exported;
    this.#enter = primitives.enter as Resumption;
    this.#taskSwitch = taskSwitchOf(vm, primitives);
    this.#imports = { ...primitives, ...env };
    if (vm.profiler) this.#imports.profile = vm.profiler.memory;
    this.#reach(vm.routines.length);
    vm.foreignObjects.build = (parts, count) => buildError(vm, parts, count);
    vm.warmUp = shortened(vm.warmUp);
    for (const routine of vm.routines) if (routine) this.#shortenCountdowns(routine);
  }

  add({ id }: Routine): void {
    this.#reach(id + 1);
  }

  run(routine: Routine, site?: Site): boolean | undefined {
    const { heap } = this.#vm, frame = currentFrame(heap), state = this.#stateOf(routine);
    let code: Resumption | undefined = this.#enter;
    if (site) {
      const pc = pcOf(heap, frame);
      code = state.resumptions.get(pc) ?? this.#compileResumption(routine, site, pc);
    } else if (!state.isCompiled && !this.#compile({ routine })) code = undefined;
    if (!code) return undefined;
    (site ?? routine).countdown = 0;
    if (site?.op === Op.Jump) {
      routine.countdown = Math.max(0, routine.countdown - CALLS_PER_HOT_LOOP);
    }
    const hasReturned = code(frame, closureOf(heap, frame)) !== 0;
    // An exit that was caught on its way out has left its own frame as the current one.
    if (hasReturned) heap.set(Control.Frame, frame);
    else this.#handleExit(heap.get(Control.ExitReason));
    return hasReturned;
  }

  forget(routine: Routine): void {
    if (this.#states.has(routine)) this.#dropCode(routine);
    this.#states.delete(routine);
  }

  flowOf(routine: Routine): Flow | undefined {
    return this.#stateOf(routine).flow;
  }

  speculationOf(routine: Routine): Speculation {
    const { drops, hasLoopMiss } = this.#stateOf(routine);
    const skipsUnreached = this.#vm.warmUp.calls > 0 && drops < MAX_DROPS_WITH_GAPS;
    return { sites: drops < MAX_DROPS, loops: !hasLoopMiss, skipsUnreached };
  }

  onNewTypes(routine: Routine, pc: number): void {
    if (this.#stateOf(routine).drops < MAX_DROPS) this.#recompileSoon(routine, pc, Exit.Miss);
  }

  #stateOf(routine: Routine): RoutineState {
    let state = this.#states.get(routine);
    if (!state) this.#states.set(routine, state = new RoutineState(routine));
    return state;
  }

  #compileResumption(routine: Routine, site: Site, pc: number): Resumption | undefined {
    const isCompiled = routine.sites[pc - 1] === site
      ? this.#compileRest(routine, site, pc)
      : this.#compileLoop(routine, site);
    return isCompiled ? this.#stateOf(routine).resumptions.get(pc) : undefined;
  }

  /** Most calls that return to the interpreter are in code that is about to be compiled anyway. */
  #compileRest(routine: Routine, call: Site, from: number): boolean {
    const { postponed } = this.#stateOf(routine);
    if (call.framedCalls > 0 || postponed.has(from)) return this.#compile({ routine, from });
    postponed.add(from);
    call.countdown = this.#vm.options.tiering!.loopTurns;
    return false;
  }

  /** Gives whether the loop that `jump` ends now has code of its own. */
  #compileLoop(routine: Routine, jump: Site): boolean {
    const { flow, isCompiled, postponed } = this.#stateOf(routine);
    const loop = flow?.loops.get(jump.x), job = { routine, loop };
    const around = loop && !postponed.has(jump.x) && this.#planner.jobAround(routine, loop);
    // A compiled routine's loop is interpreted only after an exit, and most such loops soon end.
    if (around || isCompiled && !postponed.has(jump.x) && this.#patience > 0) {
      postponed.add(jump.x);
      if (around) this.#compile(around);
    } else if (!this.#planner.leavesMostTurns(job)) {
      return this.#compile(job);
    } else if (!postponed.has(jump.x)) {
      postponed.add(jump.x);
      this.#explain(() => `put off ${describeJob(job)}: most turns have an effect, or wait`);
    }
    jump.countdown = this.#vm.options.tiering!.loopTurns;
    return false;
  }

  /** Gives whether the job could be compiled. */
  #compile(job: Job): boolean {
    const obstacle = this.#planner.obstacleTo(job), { profiler } = this.#vm;
    if (obstacle) this.#explain(() => `gave up on ${describeJob(job)}: ${obstacle}`);
    else if (profiler) profiler.during("compiling", () => this.#build(job));
    else this.#build(job);
    return !obstacle;
  }

  #build(first: Job): void {
    const vm = this.#vm, started = performance.now(), jobs = this.#planner.batchFor(first);
    if (
      !this.recordsFrames && jobs.some(({ routine }) => catchesOwnErrors(routine.module.program))
    ) {
      this.#startRecordingFrames();
    }
    const bytes = translate(vm, this, jobs);
    const env = { ...this.#imports, ...fieldKernelInUse(vm.heap) };
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env });
    jobs.forEach((job, index) => this.#install(job, exports[index] as Exported));
    this.#explain(() => {
      const cost = `${bytes.length} bytes, ${(performance.now() - started).toFixed(1)} ms`;
      return `compiled ${jobs.map(describeJob).join(", ")}: ${cost}`;
    });
  }

  #install(job: Job, code: Exported): void {
    const { routine, loop } = job, state = this.#stateOf(routine), entry = entryOf(job);
    if (entry !== undefined) {
      state.resumptions.set(entry, code as Resumption);
      if (!loop) return;
      routine.sites[loop.last].countdown = 0;
      // The loop leaves its code at each wait, and will need a way back in.
      for (const site of routine.sites.slice(loop.first, loop.last)) {
        if (site.framedCalls > 0) site.countdown = 0;
      }
    } else {
      state.isCompiled = true;
      this.#table.set(routine.id, code);
      routine.countdown = 0;
    }
  }

  /** How many avoidable exits cost about as much as compiling again. */
  get #patience(): number {
    return this.#vm.warmUp.calls >> 2;
  }

  /** Code that records no frames would leave holes in a trace, so all of it is dropped. */
  #startRecordingFrames(): void {
    this.recordsFrames = true;
    for (const routine of this.#states.keys()) this.#dropCode(routine);
  }

  #handleExit(exit: Exit): void {
    const vm = this.#vm, { heap } = vm;
    if (exit === Exit.Resume) return;
    if (exit === Exit.Wait && vm.tasks?.switchBy(this.#taskSwitch)) {
      return deliverResult(vm, currentFrame(heap));
    }
    if (exit === Exit.FramedCall || exit === Exit.Wait) return callBuiltin(vm, currentFrame(heap));
    if (exit === Exit.Failed) throw this.#takeFailure();
    if (exit === Exit.Thrown || exit === Exit.Escaped) {
      const cell = heap.get(Control.Thrown);
      throw new Thrown(cell, vm.foreignObjects.get(cell) as ErrorValue);
    }
    const frame = exit === Exit.Forwarded ? callerOf(heap, currentFrame(heap)) : currentFrame(heap);
    if (frame !== 0) this.#learnFrom(exit, routineAt(vm, frame), pcOf(heap, frame));
  }

  #learnFrom(exit: Exit, routine: Routine, pc: number): void {
    const state = this.#stateOf(routine), site = routine.sites[pc];
    if (exit === Exit.LoopMiss) state.hasLoopMiss = true;
    else if (exit === Exit.Miss) state.missedSites.add(site);
    // Until then the interpreter runs these instructions, and records their types.
    if (exit !== Exit.Forwarded && ++state.exits <= this.#patience) return;
    if (state.drops < MAX_DROPS || exit === Exit.LoopMiss) this.#recompileSoon(routine, pc, exit);
  }

  #recompileSoon(routine: Routine, pc: number, exit: Exit): void {
    const state = this.#stateOf(routine);
    state.drops++;
    for (const site of state.missedSites) site.misses++;
    state.missedSites.clear();
    this.#explain(() => describeDrop(routine, pc, exit));
    this.#dropCode(routine);
  }

  /** Code that is running goes on, and copies in other modules pass their calls to the table. */
  #dropCode(routine: Routine): void {
    const { heap, warmUp: { calls, loopTurns } } = this.#vm, state = this.#stateOf(routine);
    if (routine.version !== 0) heap.set(routine.version, heap.get(routine.version) + 1);
    this.#table.set(routine.id, this.#stub);
    state.isCompiled = false;
    state.exits = 0;
    state.resumptions.clear();
    state.postponed.clear();
    // One new type seldom comes alone, so the interpreter watches for a while.
    routine.countdown = calls >> 2;
    for (const site of routine.sites) site.countdown = loopTurns >> 2;
  }

  #shortenCountdowns(routine: Routine): void {
    const { calls, loopTurns } = this.#vm.warmUp;
    routine.countdown = Math.min(routine.countdown, calls);
    for (const site of routine.sites) site.countdown = Math.min(site.countdown, loopTurns);
  }

  #explain(line: () => string): void {
    this.#vm.options.explainJit?.(line());
  }

  #takeFailure(): unknown {
    const { failure } = this;
    this.failure = undefined;
    return failure;
  }

  #reach(count: number): void {
    const { length } = this.#table;
    if (count <= length) return;
    // The typings lack the value that new entries start with.
    const table = this.#table as { grow(delta: number, value: unknown): number };
    table.grow(Math.max(count, 2 * length, 64) - length, this.#stub);
  }
}
