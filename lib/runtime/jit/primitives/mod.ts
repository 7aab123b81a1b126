/**
 * The WebAssembly that all compiled code shares. Writing it takes longer than a short program runs,
 * so `deno task primitives` does that ahead of time, into `../primitives_binary.ts`.
 */

import { FIRST_MEMORY_BYTES } from "../../memory/layout.ts";
import { defineAllocation } from "./allocation.ts";
import { defineChannels } from "./channels.ts";
import { defineErrors } from "./errors.ts";
import { defineFrames } from "./frames.ts";
import { Library } from "./library.ts";
import { defineListBuiltins } from "./list_builtins.ts";
import { defineLists } from "./lists.ts";
import { defineMaps } from "./maps.ts";
import { defineOperators } from "./operators.ts";
import { defineSorting } from "./sorting.ts";
import { defineStrings } from "./strings.ts";
import { defineSwitching } from "./switching.ts";
import { defineTextBuiltins } from "./text_builtins.ts";

export function writePrimitives(): Uint8Array<ArrayBuffer> {
  const library = new Library();
  defineAllocation(library);
  defineFrames(library);
  defineErrors(library);
  defineChannels(library);
  defineSwitching(library);
  defineOperators(library);
  defineStrings(library);
  defineTextBuiltins(library);
  defineLists(library);
  defineListBuiltins(library);
  defineSorting(library);
  defineMaps(library);
  return library.builder.toBytes(FIRST_MEMORY_BYTES);
}
