/** Poseidon in WebAssembly. */

import { NUMBER_BYTES, readNumber, writeNumber } from "./bytes.ts";
import { KernelBuilder } from "./codegen/kernel_builder.ts";
import { ELEMENT_BYTES } from "./codegen/montgomery.ts";
import { definePoseidon, type PoseidonExports } from "./codegen/poseidon_code.ts";
import { poseidonSchedule } from "./poseidon_schedule.ts";

export function buildPoseidonKernel(): (a: bigint, b: bigint) => bigint {
  const kernel = new KernelBuilder();
  const constants = poseidonSchedule();
  const io = kernel.reserve(2 * NUMBER_BYTES);
  const schedule = kernel.reserve(constants.length * ELEMENT_BYTES);
  definePoseidon(kernel);

  const { memory, exports } = kernel.instantiate();
  const { decode, hash } = exports as unknown as PoseidonExports;
  const view = new DataView(memory.buffer);
  constants.forEach((constant, at) => {
    writeNumber(view, io, constant);
    decode(schedule + at * ELEMENT_BYTES, io);
  });
  return (a, b) => {
    writeNumber(view, io, a);
    writeNumber(view, io + NUMBER_BYTES, b);
    hash(io, schedule);
    return readNumber(view, io);
  };
}
