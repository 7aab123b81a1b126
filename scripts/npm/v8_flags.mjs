/** The argument to Deno that tunes V8 for a short run. Both installed commands pass it. */

const FLAGS = [
  // Deno caches what V8 compiles as a file loads. Without this that is the top level alone, and
  // each function is compiled again at every start.
  "--no-lazy",
  // Waking a thread for V8's baseline compiler costs a short run more than compiling in place.
  "--no-concurrent-sparkplug",
  // Starting nearly fills V8's first young generation, so even a short program would pay for a
  // garbage collection that frees almost nothing. The size is in megabytes. A command with
  // worker threads may peak 20 MB higher for it.
  "--min-semi-space-size=8",
];

export const V8_FLAGS = `--v8-flags=${FLAGS.join(",")}`;
