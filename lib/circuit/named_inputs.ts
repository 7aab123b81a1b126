/** The values of a circuit's inputs, as people write them: by name, in text or in data. */

import { ORDER, reduce } from "../field/scalar.ts";
import { JSON_TOKEN, readJson } from "../syntax/json.ts";
import { didYouMean } from "../vm/globals.ts";
import type { CompiledCircuit } from "./compiled_circuit.ts";
import { CircuitError } from "./constraints/mod.ts";

/** A value is a number, its digits, a boolean, or an array or object of values. */
export type NamedInput = readonly [name: string, value: unknown];

/** How many missing names a message lists. */
const NAMES_SHOWN = 8;

/** A message names the input but never shows its value, which may be a secret. */
function refuse(message: string): never {
  throw new CircuitError("input", message);
}

/** The values in the order that `circuit.witness` takes. Throws `CircuitError`. */
export function inputValues(circuit: CompiledCircuit, given: Iterable<NamedInput>): bigint[] {
  const names = circuit.inputs.map(({ name }) => name), wanted = new Set(names);
  const lengths = new Map(circuit.info.inputs.map(({ name, length }) => [name, length]));
  if (wanted.size < names.length) refuse("two of this circuit's inputs have the same name");
  const values = new Map<string, bigint>(), pending = [...given];
  for (const [name, value] of pending) {
    const length = lengths.get(name);
    if (length !== undefined && (!Array.isArray(value) || value.length !== length)) {
      const found = Array.isArray(value) ? `, not ${value.length}` : "";
      refuse(`the input \`${name}\` takes a list of ${length} values${found} (\`${name}_0\`, ...)`);
    }
    if (wanted.has(name)) {
      if (values.has(name)) refuse(`the input \`${name}\` is given twice`);
      values.set(name, readValue(name, value));
    } else if (length !== 0) {
      for (const part of partsOf(name, value, wanted)) pending.push(part);
    }
  }
  const missing = names.filter((name) => !values.has(name)).map((name) => `\`${name}\``);
  if (missing.length > 0) {
    const more = missing.length > NAMES_SHOWN ? ` and ${missing.length - NAMES_SHOWN} more` : "";
    refuse(`missing input: ${missing.slice(0, NAMES_SHOWN).join(", ")}${more}`);
  }
  return names.map((name) => values.get(name)!);
}

function partsOf(name: string, value: unknown, wanted: ReadonlySet<string>): NamedInput[] {
  const parts = typeof value !== "object" || value === null
    ? []
    : Object.entries(value).map(([key, part]): NamedInput => {
      return [`${name}${Array.isArray(value) ? "_" : "."}${key}`, part];
    });
  const leadsSomewhere = parts.length > 0 &&
    (wanted.has(parts[0][0]) || wanted.values().some((one) => one.startsWith(name)));
  return leadsSomewhere ? parts : refuse(`unknown input \`${name}\`${didYouMean(name, wanted)}`);
}

function readValue(name: string, value: unknown): bigint {
  if (typeof value === "number" && Number.isInteger(value) && !Number.isSafeInteger(value)) {
    refuse(`the input \`${name}\` is too large to be exact as a number; give its digits as text`);
  }
  const text = typeof value === "object" ? "" : String(value).trim().toLowerCase();
  if (text === "true" || text === "false") return text === "true" ? 1n : 0n;
  const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+|0b[01]+)$/.exec(text.replaceAll("_", "")) ??
    refuse(
      `the input \`${name}\` must be one whole number, in decimal or \`0x\` digits, or a Bool` +
        (/^[+-]?\d*\.\d|^[+-]?\d+e/.test(text) ? "; a field has no fractions or exponents" : ""),
    );
  const magnitude = BigInt(digits);
  if (magnitude >= ORDER) {
    refuse(`the input \`${name}\` is outside the field: it must be below r, ${ORDER}`);
  }
  return reduce(sign === "-" ? -magnitude : magnitude);
}

/** Reads `a=1,path_0=0x2a`. Throws `CircuitError`. */
export function parseInputList(text: string): NamedInput[] {
  return text.split(",").filter((item) => item.trim() !== "").map((item, index) => {
    const [, name, value] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(item) ??
      refuse(`input number ${index + 1} is not of the form \`name=value\``);
    return [name, value];
  });
}

/**
 * Reads a JSON object, keeping every digit, and any name that it repeats. Throws `CircuitError`.
 */
export function parseInputJson(text: string): NamedInput[] {
  try {
    readJson(text);
  } catch (error) {
    refuse(`the inputs are not valid JSON (${(error as Error).message})`);
  }
  // Each key gives way to its number, so that none is lost to a repeat.
  const keys: string[] = [];
  const data = readJson(text.replace(JSON_TOKEN, (token, string, colon) => {
    if (colon) return `"${keys.push(JSON.parse(string)) - 1}":`;
    return /^[\d-]/.test(token) ? `"${token}"` : token;
  }));
  if (!isObject(data)) refuse('the inputs must be a JSON object, such as `{"a": 1}`');
  const inputs: NamedInput[] = [], pending: NamedInput[] = [["", data]];
  for (const [name, value] of pending) {
    if (isObject(value)) {
      for (const [key, part] of Object.entries(value)) {
        pending.push([(name && `${name}.`) + keys[Number(key)], part]);
      }
    } else if (Array.isArray(value) && value.some((item) => typeof item === "object")) {
      value.forEach((item, index) => pending.push([`${name}_${index}`, item]));
    } else inputs.push([name, value]);
  }
  return inputs;
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
