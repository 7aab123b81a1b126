/**
 * The values of `A B - C` on the domain's coset, which is the form that snarkjs's keys take the
 * quotient in. A key lists only A and B. On the domain, a true witness makes C their product.
 */

import { rootOfUnity } from "../../math/curve/fft.ts";
import { type Job, type Part, ScalarLayout, type Step } from "../../math/curve/plan.ts";
import { NUMBER_BYTES, numbersToBytes } from "../../math/field/bytes.ts";
import { times } from "../../math/field/codegen/limbs.ts";
import { ENTRY } from "../../math/field/codegen/scalar_code.ts";
import { ELEMENT_BYTES, RADIX } from "../../math/field/codegen/wide_limbs.ts";
import { invert, mul, reduce } from "../../math/field/scalar.ts";
import { SIDES } from "./packed_circuit.ts";
import { checkedEntries, ENTRY_SCALE, type ProvingKey } from "./zkey.ts";

/** What a butterfly or a term of a matrix costs, in additions of G1. */
const COST_OF_PRODUCT = 0.13;

/** Work in steps. Its driver runs each job that it yields, passes the result back, and erases it. */
export type InSteps<Result> = Generator<Job, Result, Uint8Array>;

/**
 * Gives a canonical scalar for each point of the coset. If the work `isDivided`, threads can share
 * its transforms, but the sides must be copied from each stage to the next.
 */
export function* quotientOnCoset(
  key: ProvingKey,
  values: Uint8Array,
  isDivided: boolean,
): InSteps<Uint8Array> {
  const stages = new Stages(key, values);
  if (!isDivided) return yield stages.all();
  const onDomain = yield stages.evaluation();
  const onCoset = yield stages.transforms(onDomain);
  return yield stages.subtraction(onCoset);
}

/** The jobs that find the quotient. They all have the same layout. */
class Stages {
  readonly #size: number;
  readonly #numbers: Uint8Array;
  /** The values of the wires, and the entries of the matrices. */
  readonly #operands: Uint8Array[];
  readonly #entryCount: number;
  /** The addresses. Each job's inputs are a run of `sides`, `numbers`, `values` and `entries`. */
  readonly #at;

  constructor(key: ProvingKey, values: Uint8Array) {
    const size = this.#size = key.domainSize, entries = checkedEntries(key);
    const numbers = constantsFor(size), layout = new ScalarLayout();
    this.#numbers = numbersToBytes(numbers);
    this.#operands = [values, entries];
    this.#entryCount = entries.length / ENTRY.bytes;
    this.#at = {
      constants: layout.elements(numbers.length),
      twiddles: layout.elements(size),
      spare: layout.elements(size),
      sides: times(SIDES, () => layout.elements(size)),
      numbers: layout.bytes(this.#numbers.length),
      values: layout.bytes(values.length),
      entries: layout.bytes(entries.length),
    };
  }

  /** Each side moves to the place before its own, which has just become free. */
  all(): Job {
    const { spare, sides, numbers } = this.#at, places = [spare, ...sides];
    const steps = [
      ...this.#evaluate(),
      ...this.#fillTwiddles(),
      ...sides.flatMap((side, at) => this.#moveToCoset(places[at], side)),
      ...this.#subtract(places),
    ];
    const parts = [{ steps, outputBytes: this.#size * NUMBER_BYTES }];
    const products = this.#entryCount + this.#butterflyCount;
    return this.#job([numbers, spare], [this.#numbers, ...this.#operands], parts, products);
  }

  /** Gives the values of A, B and C on the domain, one list after another. */
  evaluation(): Job {
    const { sides, numbers } = this.#at, inputs = [this.#numbers, ...this.#operands];
    const parts = [{ steps: this.#evaluate(), outputBytes: SIDES * this.#size * ELEMENT_BYTES }];
    return this.#job([numbers, sides[0]], inputs, parts, this.#entryCount);
  }

  /** Gives the values of each side on the coset, in a part of its own. */
  transforms(onDomain: Uint8Array): Job {
    const { spare, sides } = this.#at, outputBytes = this.#size * ELEMENT_BYTES;
    const parts = sides.map((side) => ({ steps: this.#moveToCoset(spare, side), outputBytes }));
    const inputs = [onDomain, this.#numbers];
    return this.#job([sides[0], spare], inputs, parts, this.#butterflyCount, this.#fillTwiddles());
  }

  subtraction(onCoset: Uint8Array): Job {
    const { spare, sides } = this.#at;
    const steps = this.#subtract([...sides, spare]);
    const parts = [{ steps, outputBytes: this.#size * NUMBER_BYTES }];
    return this.#job([sides[0], sides[0]], [onCoset, this.#numbers], parts, SIDES * this.#size);
  }

  get #butterflyCount(): number {
    return SIDES * this.#size * Math.log2(this.#size);
  }

  #job(
    [inputAddress, outputAddress]: readonly number[],
    inputs: Uint8Array[],
    parts: Part[],
    productCount: number,
    preparation: Step[] = [],
  ): Job {
    const { constants, numbers } = this.#at;
    const decode: Step = ["decodeEach", constants, numbers, this.#numbers.length / NUMBER_BYTES];
    const memoryBytes = inputs.reduce((end, { length }) => end + length, inputAddress);
    return {
      plan: {
        memoryBytes,
        inputAddress,
        outputAddress,
        preparation: [decode, ...preparation],
        parts,
      },
      inputs,
      cost: COST_OF_PRODUCT * productCount,
    };
  }

  #constant(index: number): number {
    return this.#at.constants + index * ELEMENT_BYTES;
  }

  #evaluate(): Step[] {
    const { sides: [a, b, c], values, entries } = this.#at, size = this.#size;
    return [
      ["addEntries", a, size, entries, this.#entryCount, values],
      ["mulEach", c, a, b, size, ELEMENT_BYTES],
    ];
  }

  /** Twiddle `i` is the product of a root for each bit of `i`, so each root doubles what is known. */
  #fillTwiddles(): Step[] {
    const { twiddles } = this.#at, one = this.#constant(CONSTANT.one);
    const double = (bit: number): Step => {
      const root = this.#constant(CONSTANT.roots + bit), known = 2 ** bit;
      return ["mulEach", twiddles + known * ELEMENT_BYTES, twiddles, root, known, 0];
    };
    return [["mulEach", twiddles, one, one, 1, 0], ...times(Math.log2(this.#size), double)];
  }

  /** The values come out in bit-reversed order, and times the size. */
  #moveToCoset(out: number, side: number): Step[] {
    const { twiddles } = this.#at, size = this.#size;
    return [
      ["fft", side, size, twiddles, 0],
      ["reorder", out, side, size, -1],
      ["fft", out, size, twiddles, 1],
    ];
  }

  /** Leaves the quotient in the place of A. `A B` has the size twice as a factor, so C gets it again. */
  #subtract([a, b, c, free]: readonly number[]): Step[] {
    const size = this.#size;
    return [
      ["mulEach", a, a, b, size, ELEMENT_BYTES],
      ["mulEach", c, c, this.#constant(CONSTANT.size), size, 0],
      ["subEach", a, a, c, size],
      ["mulEach", a, a, this.#constant(CONSTANT.unscale), size, 0],
      ["reorder", free, a, size, 1],
      ["packEach", a, free, size],
    ];
  }
}

const CONSTANT = { one: 0, size: 1, unscale: 2, roots: 3 } as const;

/**
 * The numbers that `CONSTANT` names. `unscale` takes off the factors that A and B have gathered, and
 * the `RADIX` that packing adds. The `roots` of unity have the orders 4, 8, and so on to `2 * size`.
 */
function constantsFor(size: number): bigint[] {
  const radix = reduce(RADIX), ofSide = mul(BigInt(size) * ENTRY_SCALE, invert(mul(radix, radix)));
  const roots = [rootOfUnity(2 * size)];
  while (roots.length < Math.log2(size)) roots.unshift(mul(roots[0], roots[0]));
  return [1n, BigInt(size), invert(mul(mul(ofSide, ofSide), radix)), ...roots];
}
