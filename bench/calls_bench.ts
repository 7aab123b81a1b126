/** Each kind of call, half a million times. */

import { benchOnEngines } from "./engines.ts";

const calls = (start: string, call: string): string => `${start}\nfor i in 0..500000 { ${call} }`;

benchOnEngines({
  "a function": calls("fn add(a, b) { a + b }", "add(i, 1)"),
  "a closure": calls("let bump = fn() { mut n = 0; fn() { n = n + 1 } }()", "bump()"),
  "a map's function": calls("let m = {twice: fn(n) { 2 * n }}", "m.twice(i)"),
  "a built-in": calls("let xs = [1]", "len(xs)"),
  "recursion": "fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }\nfib(27)",
  "a callback": 'let xs = chars(repeat("x", 1000))\nfor i in 0..500 { xs.map(fn(_x) { i }) }',
});
