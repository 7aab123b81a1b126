/**
 * The `ach` command. Run it with `deno run -A`, or install it with `deno install -g`.
 *
 * @module
 */

import { main } from "./lib/cli/main.ts";

Deno.exit(await main(Deno.args));
