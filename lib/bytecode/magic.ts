/** Tells compiled files from source. It stands alone, so that running source loads no reader. */

/** `ACH`. The byte after it is the version. */
export const MAGIC = [0x41, 0x43, 0x48] as const;

/** The version byte of our own files, far from the numbers that the reference counts through. */
export const OUR_VERSION = 0x80;

/**
 * Whether `bytes` start as a compiled file does, of any version, known or not. A printable fourth
 * byte means text that happens to start with `ACH`.
 */
export function isBinary(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, index) => bytes[index] === byte) &&
    (bytes[MAGIC.length] < 0x20 || bytes[MAGIC.length] >= 0x7f);
}
