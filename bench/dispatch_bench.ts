/** The dispatch loop: a million turns of cheap instructions. */

import { benchOnEngines } from "./engines.ts";

const loop = (start: string, body: string): string =>
  `fn work() { mut n = 0; ${start}; for i in 0..1000000 { ${body} }; n }\nwork()`;

benchOnEngines({
  "arithmetic": loop("mut m = 7", "m = (m * 31 + i) % 1000003; n = n + m"),
  "branches": loop("let limit = 5", "if i % 8 < limit { n = n + 1 } else { n = n - 1 }"),
  "list items": loop("let xs = [1, 2, 3, 4]", "xs[i % 4] = i; n = xs[0]"),
  "record fields": loop("let p = {x: 1, y: 2}", "p.x = p.y + i; n = p.x"),
  "globals": "mut n = 0\nfor i in 0..1000000 { n = n + i }",
});
