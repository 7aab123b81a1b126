/** Changes that keep most of an input's structure, so that it gets past a parser's first check. */

import { Buffer } from "node:buffer";

const COUNTS = [
  0,
  1,
  2,
  0x7f,
  0x80,
  0xff,
  0x100,
  0xffff,
  0x10000,
  2 ** 24,
  2 ** 31 - 1,
  2 ** 31,
  -1,
];
const LONG_VARINTS = [[0xff, 0xff, 0xff, 0xff, 0x0f], [0x80, 0x80, 0x80, 0x80, 0x08], [0x80, 0]];

const FIELD_ORDER = 21888242871839275222246405745257275088548364400416034343698204186575808495617n;
const NUMBERS = [
  ...[31n, 32n, 53n, 59n, 64n, 256n, 512n].flatMap((bits) => [2n ** bits - 1n, 2n ** bits]),
  ...[FIELD_ORDER - 1n, FIELD_ORDER, "9".repeat(1100)],
  ..."0 1 2 3 255 256 65536 -1 -0 +1 007 1.0 1. .5 1e3 1e999 1e-999 0x 0xFF 0b1 1_0 1_ ١".split(
    " ",
  ),
].map(String);
const ODDITIES = [
  ...'null true [] {} [[]] "" __proto__ "__proto__" constructor "length" toString'.split(" "),
  ...String.raw`\ \u0061 \ud800 \u{110000} \n " ' ${"${"} /* // # nan inf 1979-05-27`.split(" "),
  ...["\0", "\r", "\n", "\uFEFF", "\u2028", "\u00A0", "é", "😀", "İ"],
];
const TOKEN = /"(?:[^"\\\n]|\\.)*"|\w+|\s+|[^]/gu;

/** Enough repeats to overflow the stack of a parser that recurses. They are slow, and so rare. */
const DEEP = 20_000, DEEP_ODDS = 2000;

export class Mutator {
  constructor({ below, pick }) {
    this.below = below;
    this.pick = pick;
  }

  /** Mostly one change, since each makes a refusal likelier. */
  repeatedly(input, change) {
    do input = change(input); while (this.below(3) === 0);
    return input;
  }

  bytes(bytes, donor) {
    const at = this.below(bytes.length), length = 1 + this.below(this.pick([2, 4, 8, 64]));
    const from = this.below(donor.length), foreign = donor.subarray(from, from + length);
    const splice = (count, part) =>
      Buffer.concat([bytes.subarray(0, at), Uint8Array.from(part), bytes.subarray(at + count)]);
    const count = this.pick([...COUNTS, bytes.length - at]);
    const word = [0, 8, 16, 24].map((shift) => count >> shift).slice(0, this.pick([1, 2, 4]));
    return this.pick([
      () => splice(1, [bytes[at] ^ 1 << this.below(8)]),
      () => splice(1, [bytes[at] + this.pick([1, -1])]),
      () => splice(1, [this.below(this.pick([8, 256]))]),
      () => splice(word.length, word),
      () => splice(1, this.pick(LONG_VARINTS)),
      () => splice(foreign.length, foreign),
      () => splice(0, foreign),
      () => splice(this.below(4) === 0 ? Infinity : length, []),
    ])();
  }

  /** Changes `[tag, body]` pairs. Whoever writes them out makes the lengths right again. */
  sections(sections, donors) {
    const at = this.below(sections.length), [tag, body] = sections[at], donor = this.pick(donors);
    if (this.below(8) > 0) return sections.with(at, [tag, this.bytes(body, donor[1])]);
    return this.pick([
      () => sections.toSpliced(at, sections.length > 1 ? 1 : 0),
      () => sections.toSpliced(at, 0, donor),
      () => sections.with(at, donors.find(([other]) => other === tag) ?? [tag, donor[1]]),
    ])();
  }

  tokens(tokens, donor) {
    const at = this.below(tokens.length), length = 1 + this.below(this.pick([1, 4, 12]));
    const from = this.below(donor.length), foreign = donor.slice(from, from + length);
    if (this.below(DEEP_ODDS) === 0) return this.#deepened(tokens, at);
    const replace = (pattern, choose) => {
      const found = tokens.findIndex((token, index) => index >= at && pattern.test(token));
      return tokens.toSpliced(found, 1, choose(tokens[found] ?? ""));
    };
    const alike = (pattern) =>
      replace(
        pattern,
        () => this.pick([...tokens, ...donor].filter((it) => pattern.test(it))) ?? "",
      );
    return this.pick([
      () => tokens.toSpliced(at, length),
      () => tokens.toSpliced(at, this.pick([0, length]), ...foreign),
      () => tokens.toSpliced(at, 0, ...tokens.slice(at, at + length)),
      () => tokens.toSpliced(at, this.below(2), this.pick(ODDITIES)),
      () => replace(/^"?\d/, (old) => old.replace(/\w+/, this.pick(NUMBERS))),
      () => replace(/^"/, (old) => `"${this.pick(ODDITIES)}${old.slice(1)}`),
      () => alike(this.pick([/^[a-z_]/i, /^"/, /^[-+*/%^<>]/])),
      () => alike(/^"?\d/),
    ])();
  }

  /** Repeats a short run, which nests if it opens something, and then closes all that it opened. */
  #deepened(tokens, at) {
    const run = tokens.slice(at, at + 1 + this.below(4)).join("").slice(0, 12);
    const closers = [...run].reverse().map((opener) => ")]}"["([{".indexOf(opener)] ?? "").join("");
    return tokens.toSpliced(at, 0, run.repeat(DEEP), this.pick(["", "0"]), closers.repeat(DEEP));
  }

  /** Changes one node of parsed JSON, so that the text stays well formed. */
  tree(node, donor) {
    const keys = typeof node === "object" && node !== null ? Object.keys(node) : [];
    if (keys.length === 0 || this.below(8) === 0) {
      const number = this.pick(NUMBERS);
      return this.pick([null, true, "", [], {}, [node], number, Number(number), this.#part(donor)]);
    }
    const key = this.pick(keys), value = this.tree(node[key], donor);
    if (!Array.isArray(node)) return { ...node, [key]: this.below(8) === 0 ? undefined : value };
    return node.toSpliced(key, this.pick([0, 1, 1]), ...this.below(8) === 0 ? [] : [value]);
  }

  #part(node) {
    const parts = typeof node === "object" && node !== null ? Object.values(node) : [];
    return parts.length === 0 || this.below(4) === 0 ? node : this.#part(this.pick(parts));
  }

  /** Mostly UTF-8, but also UTF-16, and sometimes with damage below the level of characters. */
  encoded(text) {
    const bytes = this.below(20) === 0
      ? Buffer.from(`\uFEFF${text}`, "utf16le")
      : Buffer.from(text);
    return this.below(20) === 0 ? this.bytes(bytes, bytes) : bytes;
  }
}

export function tokensOf(text) {
  return text.match(TOKEN) ?? [];
}
