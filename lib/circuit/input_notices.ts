/** The notices about what became an input of a circuit, and what became a constant. */

import type { CircuitInfo, DerivedVariable } from "../language/bytecode/program.ts";
import type { InputWire } from "../proving/compiled/inputs.ts";
import type { TraceFrame } from "../runtime/vm/runtime_error.ts";
import type { Captured, Fixed, NonNumber } from "./evaluator/evaluation.ts";
import { listed, type Notice, Warning, warning } from "../proving/compiled/notice.ts";
import { groupBy } from "../support/text/group_by.ts";

/** A singular subject, for one variable or several. */
function subjectOf(variables: readonly { name: string }[]): string {
  return (variables.length > 1 ? "each of " : "") + listed(variables.map(({ name }) => name));
}

export function fixedNotices(fixed: readonly Fixed[]): Notice[] {
  const groups = groupBy(fixed, ({ use, place, isPublic }) => {
    return JSON.stringify([use, place, isPublic]);
  });
  return [...groups.values()].map((group): Notice => {
    const { use, place, isPublic } = group[0];
    const message = `${subjectOf(group)} is used as ${use}, so it is fixed ` +
      "into the circuit as a constant, and " +
      (isPublic ? "each value needs keys of its own" : "the keys reveal it");
    if (use !== "an index") {
      const advice = "if it must vary or stay secret, put a constant limit in its place";
      return { level: "note", message, advice, place };
    }
    const advice = "to keep the index secret, declare its variable with a `witness` line in the " +
      "block; if anyone may know it, declare it with `const`";
    return warning(Warning.RevealedValue, place, message, advice);
  });
}

export function nonNumberNotices(values: readonly NonNumber[]): Notice[] {
  return [...groupBy(values, ({ place }) => place.line).values()].map((group) => ({
    level: "note",
    message: `${subjectOf(group)} is no Int, Field or Bool, so it is fixed ` +
      "into the circuit as a constant, and the keys may reveal it",
    advice: "if it must vary or stay secret, turn it into numbers before the block",
    place: group[0].place,
  }));
}

/** For the outer variables that a `prove` block reads without declaring them. */
export function capturedNotices(captured: readonly Captured[], info: CircuitInfo): Notice[] {
  return captured.flatMap((variable) => {
    if (variable.module !== undefined) return moduleNotice(variable);
    const { name, place } = variable, doubt = doubtAbout(variable, info);
    if (!doubt || name.startsWith("_")) return [];
    return warning(
      Warning.FreeOuterValue,
      place,
      `\`${name}\` ${doubt}, but it is a private input, so a prover may give it any value`,
      "if it is settled, declare it with `const`, make it `Public`, or compute it in the block; " +
        `if it is a secret, add the line \`witness ${name}\` to the block, or pass it in as an argument`,
    );
  });
}

const DERIVED: Readonly<Record<DerivedVariable["how"], (source: string) => string>> = {
  const: (source) => `was computed from the constant \`${source}\``,
  public: (source) => `was computed from the public input \`${source}\``,
  condition: () => "was computed by a comparison outside the block",
  compared: (source) => `was computed outside the block and is only compared with \`${source}\``,
};

function doubtAbout(
  { name, isReadInBody, partNames }: Captured,
  info: CircuitInfo,
): string | undefined {
  const derived = isReadInBody ? info.derived?.find((one) => one.name === name) : undefined;
  if (derived) return DERIVED[derived.how](derived.source);
  const part = partNames.find((one) => /\.[A-Z][A-Z\d_]+$/.test(one));
  if (part) return `holds \`${part}\`, which is named like a constant`;
  if (/^[A-Z][A-Z\d_]*$/.test(name)) return "is named like a constant";
  if (!isReadInBody) return "is read only by a function that the block calls";
  if (info.inputs.some(({ isPublic }) => !isPublic)) return "is not among the block's witnesses";
}

function moduleNotice({ name, module, isMutable, place }: Captured): Notice {
  const message = `\`${name}\` belongs to the module \`${module}\`, so it is fixed into the ` +
    "circuit as a constant, and the keys reveal it";
  const advice = "if it must vary or stay secret, pass it to the function as an argument; " +
    "otherwise declare it with `const`";
  return isMutable && !name.startsWith("_")
    ? warning(Warning.RevealedValue, place, `the \`mut\` variable ${message}`, advice)
    : { level: "note", message, advice, place };
}

/** The wires of a map that has no type follow its keys, in whatever order a file lists them. */
export function keyOrderNotices(
  inputs: readonly InputWire[],
  info: CircuitInfo,
  place: TraceFrame,
): Notice[] {
  const untyped = new Set(info.inputs.filter(({ shape }) => !shape).map(({ name }) => name));
  const maps = inputs.filter(({ name, variable }) => untyped.has(variable) && name.includes("."));
  if (info.form !== "circuit" || maps.length === 0) return [];
  return [{
    level: "note",
    message: `${
      listed([...new Set(maps.map(({ variable }) => variable))])
    } has no type, so the order ` +
      "of its keys is part of the circuit, and another order needs other keys",
    advice: "give it a type, such as `{x: Field, y: Field}`",
    place,
  }];
}
