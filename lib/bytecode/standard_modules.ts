/** A member of a `std:` module is a built-in global, under a name that no program can write. */

import type { Program } from "./program.ts";

export const STANDARD_PREFIX = "std:";

/** `std:math.sqrt`, from `math` and `sqrt`. */
export function standardMemberName(module: string, member: string): string {
  return `${STANDARD_PREFIX}${module}.${member}`;
}

/** The modules, such as `math`, that must be loaded before the program is linked. */
export function standardModulesOf({ globals }: Program): string[] {
  const members = globals.filter(({ name, isBuiltin }) =>
    isBuiltin && name.startsWith(STANDARD_PREFIX)
  );
  return [...new Set(members.map(({ name }) => name.slice(STANDARD_PREFIX.length).split(".")[0]))];
}
