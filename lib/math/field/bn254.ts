/**
 * The one description of the curve BN254, and the sizes that follow from it. Every program loads
 * this file, so it imports nothing and computes almost nothing.
 *
 * An element of the quadratic extension is its real part and then its imaginary part. A point is
 * its affine x and then its y.
 */

export const BN254 = {
  /** The name in messages. */
  name: "BN254",
  /** The name that snarkjs's JSON files give the curve. */
  nameInFiles: "bn128",
  /** The names that other tools write, in lower case. */
  aliases: ["bn254", "altbn128", "alt_bn128"],

  /** The field of circuits and of the language's Field values. Its order r is that of G1 and G2. */
  scalarField: {
    order: 21888242871839275222246405745257275088548364400416034343698204186575808495617n,
    /** The exponent of the largest power of two that divides r - 1. */
    twoAdicity: 28,
    /**
     * The smallest non-square. Keys depend on the roots of unity that it gives, as snarkjs's do.
     */
    nonResidue: 5n,
  },

  /** The field of coordinates, whose order is q. */
  baseField: {
    order: 21888242871839275222246405745257275088696311157297823662689037894645226208583n,
    /** The quadratic extension adds a square root i of this non-square. */
    nonResidue: -1n,
  },

  /** The curve `y^2 = x^3 + b` over the base field. */
  g1: { b: [3n], generator: [1n, 2n] },

  /** The twist `y^2 = x^3 + b` over the quadratic extension, where `b = 3 / (9 + i)`. */
  g2: {
    b: [
      19485874751759354771024239261021720505790618469301721065564631296452457478373n,
      266929791119991161246907387137283842545076965332900288569378510910307636690n,
    ],
    generator: [
      10857046999023057135944570762232829481370756359578518086990519993285655852781n,
      11559732032986387107991004021392285783925812861821192530917403151452391805634n,
      8495653923123431417604973247489272438418190587263600148770280649306958101930n,
      4082367875863433681332203403145435568316851327593401208105741076214120093531n,
    ],
  },

  /**
   * Both orders are polynomials in the `seed`. A pairing's values are in the field that adds a sixth
   * root w of `nonResidue`, which is `9 + i`, to the quadratic extension.
   */
  pairing: { seed: 4965661367192848881n, nonResidue: [9n, 1n] },

  /**
   * Multiplying a point by `lambda` multiplies its x by `beta` in G1, and by its square in G2. Both
   * are cube roots of 1. `basis` is two short pairs `(a, b)` with `a + b lambda = 0` modulo r.
   */
  endomorphism: {
    beta: 2203960485148121921418603742825762020974279258880205651966n,
    lambda: 4407920970296243842393367215006156084916469457145843978461n,
    basis: [
      [9931322734385697763n, -147946756881789319000765030803803410728n],
      [147946756881789319010696353538189108491n, 9931322734385697763n],
    ],
  },
} as const;

/** How many bits a number that is not negative needs. */
export function bitLength(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}

/** The bits of the scalar field's order. */
export const SCALAR_BITS: number = bitLength(BN254.scalarField.order);
/** The bits of the larger of the two orders. */
export const MODULUS_BITS: number = Math.max(SCALAR_BITS, bitLength(BN254.baseField.order));

/** In files and in memory, an element of either field takes this many 64-bit words. */
export const NUMBER_WORDS: number = Math.ceil(MODULUS_BITS / 64);
export const NUMBER_BYTES: number = 8 * NUMBER_WORDS;
export const NUMBER_BITS: number = 64 * NUMBER_WORDS;

/** States a property of the curve that some code relies on, so that another curve fails loudly. */
export function assertCurveProperty(holds: boolean, property: string): void {
  if (!holds) throw new Error(`The arithmetic of ${BN254.name} requires that ${property}`);
}
