/** Every built-in and module at once, for callers that cannot wait for an import. */

import type { Builtins } from "../../vm/machine.ts";
import { builtinsWith } from "./extend.ts";
import { MATH } from "./math.ts";

export const ALL_BUILTINS: Builtins = builtinsWith([MATH]);
