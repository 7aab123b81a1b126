/** Turns the coordinates of encoded points into plain numbers, which is how they are hashed. */

import { NUMBER_BYTES } from "../../field/bytes.ts";
import type { PrimeFieldCode } from "../../field/codegen/field_code.ts";
import { advance, countDown, type KernelBuilder } from "../../field/codegen/kernel_builder.ts";
import { RADIX, wideConstant } from "../../field/codegen/wide_limbs.ts";
import { BASE_ORDER, COORDINATE_ENCODING } from "../curve.ts";

export interface CoordinateExports {
  /** Replaces each of `count` encoded numbers by its value, in little-endian bytes. */
  toPlainNumbers(bytes: number, count: number): void;
}

export function defineCoordinates(kernel: KernelBuilder, field: PrimeFieldCode): void {
  const factor = wideConstant(kernel, RADIX * COORDINATE_ENCODING.inverse % BASE_ORDER);
  const scratch = kernel.reserve(field.elementBytes);
  kernel.routine(2, ([bytes, count]) =>
    countDown(count, [
      field.unpack(scratch, bytes),
      field.mul(scratch, scratch, factor),
      field.pack(bytes, scratch),
      advance(bytes, NUMBER_BYTES),
    ]), "toPlainNumbers");
}
