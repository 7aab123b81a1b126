/**
 * The `ach` command. Run it with `deno run -A`, or install it with `deno install -g`.
 *
 * @module
 */

import { main } from "./lib/cli/main.ts";

// No JavaScript stack is ever shown, and taking one makes every error slower.
Error.stackTraceLimit = 0;

// A top-level `await` would put this module in the stack trace of every error, even of a file that
// is only looked for, and V8 parses a whole module again to find a place in it.
main(Deno.args).then(Deno.exit);
