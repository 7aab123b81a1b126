/** A file that cannot be loaded, because of `reason`, at `offset` bytes from its start. */
export class LoadError extends Error {
  override readonly name = "LoadError";

  constructor(readonly reason: string, readonly offset: number) {
    super(`at byte ${offset}: ${reason}`);
  }
}
