/** Tensors against plain JavaScript loops, and `fft` of a prime length against a power of two. */

import { compile, Vm } from "../mod.ts";

const ORDER = 512, PRIME = 100_003, POWER_OF_TWO = 131_072;

const vm = new Vm();
vm.run(compile(`
  import { dot, linspace, matmul } from "std:linalg"
  import { fft } from "std:dsp"
  import { sin } from "std:math"
  fn wave(n) { sin(linspace(0, n - 1, n)) }
  let vector = wave(${ORDER * ORDER})
  let matrix = vector.reshape([${ORDER}, ${ORDER}])
  let signals = {prime: wave(${PRIME}), power: wave(${POWER_OF_TWO})}
  fn run_matmul() { matmul(matrix, matrix)[0, 0] }
  fn run_dot() { dot(vector, vector) }
  fn run_add() { (vector + vector)[1] }
  fn run_fft(name) { fft(signals[name])[0].re }
`));

const values = Float64Array.from({ length: ORDER * ORDER }, (_, index) => Math.sin(index));

function byDotProducts(a: Float64Array, b: Float64Array): Float64Array {
  const out = new Float64Array(ORDER * ORDER);
  for (let i = 0; i < ORDER; i++) {
    for (let j = 0; j < ORDER; j++) {
      let sum = 0;
      for (let k = 0; k < ORDER; k++) sum += a[i * ORDER + k] * b[k * ORDER + j];
      out[i * ORDER + j] = sum;
    }
  }
  return out;
}

/** The order of loops that is kindest to the cache. */
function byRows(a: Float64Array, b: Float64Array): Float64Array {
  const out = new Float64Array(ORDER * ORDER);
  for (let i = 0; i < ORDER; i++) {
    for (let k = 0; k < ORDER; k++) {
      const factor = a[i * ORDER + k];
      for (let j = 0; j < ORDER; j++) out[i * ORDER + j] += factor * b[k * ORDER + j];
    }
  }
  return out;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

function add(a: Float64Array, b: Float64Array): Float64Array {
  const out = new Float64Array(a.length);
  for (let at = 0; at < a.length; at++) out[at] = a[at] + b[at];
  return out;
}

/** The first case is the baseline. */
function compare(group: string, cases: Record<string, () => unknown>): void {
  Object.entries(cases).forEach(([name, run], index) => {
    Deno.bench(name, { group, baseline: index === 0 }, () => void run());
  });
}

compare(`matmul, ${ORDER} by ${ORDER}`, {
  "matmul": () => vm.call("run_matmul"),
  "JavaScript, i j k": () => byDotProducts(values, values),
  "JavaScript, i k j": () => byRows(values, values),
});
compare("dot", { "dot": () => vm.call("run_dot"), "JavaScript dot": () => dot(values, values) });
compare("add", { "+": () => vm.call("run_add"), "JavaScript +": () => add(values, values) });
compare("fft", {
  [`fft of ${POWER_OF_TWO}`]: () => vm.call("run_fft", "power"),
  [`fft of ${PRIME}`]: () => vm.call("run_fft", "prime"),
});
