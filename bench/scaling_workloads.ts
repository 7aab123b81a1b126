/** Programs whose work is in step with `n`, each with its usual `n`. */

export interface Workload {
  readonly size: number;
  readonly source: (n: number) => string;
}

function times(count: number, make: (index: number) => string, separator = "\n"): string {
  return Array.from({ length: count }, (_, index) => make(index)).join(separator);
}

function workload(size: number, source: (n: number) => string): Workload {
  return { size, source };
}

/** The text grows, so these measure the compiler and the loader. */
export const LONG_TEXT: Readonly<Record<string, Workload>> = {
  "sum of terms": workload(10_000, (n) => `mut a = 1; ${times(n, () => "a", " + ")}`),
  "chain of &&": workload(10_000, (n) => `mut a = 1; ${times(n, () => "a", " && ")}`),
  "chain of methods": workload(10_000, (n) => `"a"${".trim()".repeat(n)}`),
  "else if arms": workload(
    1_000,
    (n) => `fn f(a) { ${times(n, (i) => `if a == ${i} { ${i} }`, " else ")} } f(-1)`,
  ),
  "match arms": workload(
    1_000,
    (n) => `fn f(a) { match a { ${times(n, (i) => `[${i}, x] => x,`)} _ => 0 } } f([-1, 0])`,
  ),
  "enum cases": workload(
    1_000,
    (n) =>
      `enum E { ${times(n, (i) => `C${i}(x),`)} }
      match E::C0(1) { ${times(n, (i) => `E::C${i}(x) => x,`)} }`,
  ),
  "list literal": workload(10_000, (n) => `[${times(n, (i) => `"item ${i}"`, ",")}]`),
  "map literal": workload(10_000, (n) => `let m = {${times(n, (i) => `k${i}: ${i}.5`, ",")}}`),
  "interpolation": workload(10_000, (n) => `mut a = 1; '${"${a} ".repeat(n)}'`),
  "globals": workload(10_000, (n) => times(n, (i) => `let g${i} = [${i}]`)),
  "functions": workload(10_000, (n) => times(n, (i) => `fn f${i}(x) { x + ${i} } f${i}(1)`)),
  "blocks in a function": workload(
    5_000,
    (n) => `fn f(a) { ${times(n, (i) => `if a { let v = ${i}; a = fn() { v } }`)} } f(1)`,
  ),
  "try blocks": workload(2_000, (n) => times(n, (i) => `try { throw ${i} } catch e { e }`)),
  "warnings on one line": workload(2_000, (n) => times(n, (i) => `{ let v = "é${i}" }`, " ")),
};

/** The text stays, and its data grows. */
export const LONG_RUNS: Readonly<Record<string, Workload>> = {
  "string appends": workload(300_000, (n) => `mut s = ""; for i in 0..${n} { s += "é" + i }`),
  "appends by interpolation": workload(
    20_000,
    (n) => `mut s = ""; for i in 0..${n} { s = '\${s}\${i},' }`,
  ),
  "string indexing": workload(
    300_000,
    (n) => `let s = "😀".repeat(${n}); for i in 0..s.len() { s[i] }`,
  ),
  "split, replace, join": workload(
    100_000,
    (n) => `"some words ".repeat(${n}).replace("o", "00").split(" ").join("-")`,
  ),
  "string search": workload(
    500_000,
    (n) => `"a".repeat(${n}).index_of("a".repeat(${n / 4}) + "b" + "a".repeat(${n / 4}))`,
  ),
  "list patterns": workload(
    100_000,
    (n) =>
      `fn sum(xs, total) { match xs { [] => total, [x, ...rest] => sum(rest, total + x) } }
      mut xs = []; for i in 0..${n} { xs = [i, ...xs] }; sum(xs, 0)`,
  ),
  "push and pop": workload(
    500_000,
    (n) => `let xs = []; for i in 0..${n} { xs.push(i) }; while xs.pop() != nil {}`,
  ),
  "map churn": workload(
    50_000,
    (n) => `let m = {}; for i in 0..${n} { m["k" + i] = i; m.remove("k" + (i - ${n / 4})) }`,
  ),
  "sorting": workload(
    30_000,
    (n) => `[...0..${n}].map(fn(i) { i * 7919 % 1000003 }).sort(fn(a, b) { a - b })`,
  ),
  "comparing and printing": workload(
    20_000,
    (n) =>
      `fn nest() { mut x = 0; for i in 0..${n} { x = [i, {a: x}] }; x }
      assert(nest() == nest()); nest().to_string()`,
  ),
  "JSON": workload(
    10_000,
    (n) =>
      `import "std:json" as json
      json.parse(json.stringify([...0..${n}].map(fn(i) { {id: i, name: "n" + i} })))`,
  ),
  "generators": workload(
    20_000,
    (n) => `for g in [...0..${n}].map(fn(i) { generate { yield i } }) { [...g] }`,
  ),
  "live tasks": workload(
    10_000,
    (n) =>
      `let c = channel(0); fn send(i) { await channel_send(c, i) }
      concurrent {
        for i in 0..${n} { spawn send(i) }
        for _ in 0..${n} { await channel_receive(c) }
      }`,
  ),
  "growing heap": workload(200_000, (n) => `let xs = []; for i in 0..${n} { xs.push({a: [i]}) }`),
};

/** Files of one circuit, which is built and optimised. */
export const CIRCUITS: Readonly<Record<string, Workload>> = {
  "circuit: products": workload(
    5_000,
    (n) =>
      `circuit c(x: Witness, y: Public) {
        mut p = x; for i in 0..${n} { p = p * (x + i) }; assert_eq(p, y)
      }`,
  ),
  "circuit: running sum": workload(
    2_000,
    (n) =>
      `circuit c(xs: Witness Field[${n}], y: Public) {
        mut sum = 0; mut p = 1; for x in xs { sum += x; p *= sum }; assert_eq(p, y)
      }`,
  ),
  "circuit: writes under if": workload(
    1_000,
    (n) =>
      `circuit c(xs: Witness Field[${n}], y: Public) {
        let kept = [...xs]
        for i in 1..${n} { if xs[i] == y { kept[i] = kept[i - 1] } }
        assert_eq(kept[${n - 1}], y)
      }`,
  ),
  "circuit: hashes": workload(
    20,
    (n) =>
      `circuit c(x: Witness, y: Public) {
        mut h = x; for i in 0..${n} { h = poseidon(h, i) }; assert_eq(h, y)
      }`,
  ),
};
