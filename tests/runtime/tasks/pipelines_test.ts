/** Random busy pipelines, in which compiled code wakes and switches tasks by itself. */

import assert from "node:assert/strict";
import { compileSource, ENGINES, runProgram } from "../../harness/run.ts";

function randomPipeline(seed) {
  let state = seed;
  const below = (count) => (state = state * 48271 % 2147483647) % count;
  const pick = (...choices) => choices[below(choices.length)];
  const stages = 2 + below(3);
  const channels = Array.from({ length: stages }, () => `channel(${pick(0, 1, 2, 5)})`);
  const now = (action) => `if turn % ${7 + below(30)} == 0 { ${action} }`;
  const aside = () =>
    pick(
      "",
      now("await yield_now()"),
      // A longer sleep would end by the real clock, since the other tasks are busy.
      now("await sleep(0)"),
      now("await permit_acquire(pool); await yield_now(); await permit_release(pool)"),
      now(
        'try { concurrent { spawn fail(); await channel_receive(silent) } } catch _ { note("!") }',
      ),
      now(
        "concurrent { await [spawn take(silent), spawn take(channel(0)), spawn note(0)] as race }",
      ),
      below(4) === 0 ? 'if turn == 40 { throw {kind: "K", message: "late"} }' : "",
    );
  const send = (to) =>
    pick(`await channel_send(${to}, [turn, item])`, `give(${to}, "item no. " + turn, turn % 4)`);
  const worker = (at) => {
    const from = `pipes[${at - 1}]`, next = at < stages ? send(`pipes[${at}]`) : "note(item)";
    const body = `count(item); ${aside()}; ${next}`;
    const loop = pick(
      `forever { let item = await channel_receive(${from}); if item == nil { break }; ${body} }`,
      `for item in generate { forever { let x = take(${from}); if x == nil { break }; yield x } } { ${body} }`,
    );
    return `fn() {
      mut turn = 0; mut last = nil
      let count = fn(item) { turn += 1; last = [item] }
      watchers.push(fn() { [turn, last] })
      ${loop}
      note([${at}, turn, last])
    }`;
  };
  const stage = (at) => {
    const workers = Array.from({ length: 1 + below(2) }, () => `spawn (${worker(at)})()`);
    const close = at < stages ? `channel_close(pipes[${at}])` : "";
    return `spawn (fn() { concurrent { ${workers.join("; ")}; nil }; ${close} })()`;
  };
  return `let pipes = [${channels}]; let silent = channel(0); let pool = permit_pool(1)
    let watchers = []
    fn note(value) { print(value, watchers.map(fn(watch) { watch() })) }
    fn fail() { throw "failed" }
    fn take(from) { await channel_receive(from) }
    fn give(to, value, depth) {
      if depth == 0 { await channel_send(to, value) } else { give(to, value, depth - 1); nil }
    }
    try {
      concurrent {
        ${Array.from({ length: stages }, (_, at) => stage(at + 1)).join("\n")}
        for turn in 1..120 { let item = turn * 0.5; ${aside()}; ${send("pipes[0]")} }
        channel_close(pipes[0])
      }
    } catch e { note([e.kind, e.trace]) }`;
}

/** Under stress compiled code seldom runs. A small heap lets it, and still collects often. */
const WAYS = [...ENGINES.map((engine) => ({ engine })), { engine: "jit", heapBytes: 40_000 }];

Deno.test("busy pipelines run in one order, and at one cost, on every engine", () => {
  for (let seed = 1; seed <= 20; seed++) {
    const source = randomPipeline(seed * 7919), program = compileSource(source);
    const [first, ...others] = WAYS.map((way) => {
      const { lines, error, vm } = runProgram(program, { ...way, instructions: 1e9 });
      assert.ifError(error);
      return { lines, left: vm.heap.meter.remaining };
    });
    assert(first.lines.length > 20, source);
    for (const outcome of others) assert.deepEqual(outcome, first, source);
  }
});

const RALLY = `let [there, back] = [channel(0), channel(0)]
  fn serve(count) { for i in 0..count { await channel_send(there, i); await channel_receive(back) } }
  fn answer(count) { for _ in 0..count { await channel_send(back, await channel_receive(there)) } }`;

/** What happens in the middle of a rally, and what that prints. */
const INTERRUPTIONS = {
  "a task that has cancelled itself does not wait": [
    `concurrent {
      let done = spawn len(""); mut me = nil
      me = spawn (fn() { serve(9); await [done, me] as race; serve(1) })()
      spawn (fn() { answer(9); await yield_now(); await yield_now(); print("later") })()
      print((await me as outcome).error.contains("cancelled"))
    }`,
    ["true", "later"],
  ],
  "each task keeps its own limit on effects": [
    `fn quietly(f) -> Any ! [] { concurrent { await spawn f() } }
    try {
      concurrent { spawn answer(99); spawn quietly(fn() { serve(9); print("allowed") }); nil }
    } catch e { print(e.kind) }`,
    ["EffectDenied"],
  ],
  "a failure that nothing awaits ends its scope": [
    `try {
      concurrent {
        let _held = spawn (fn() { for _ in 0..9 { await yield_now() }; throw "lost" })()
        spawn serve(99); spawn answer(99); nil
      }
    } catch e { print(e.value) }`,
    ["lost"],
  ],
};

for (const [name, [source, expected]] of Object.entries(INTERRUPTIONS)) {
  Deno.test(`while tasks switch in compiled code, ${name}`, () => {
    for (const engine of ENGINES) {
      const { lines, error } = runProgram(compileSource(`${RALLY}\n${source}`), { engine });
      assert.deepEqual([error, lines], [undefined, expected], engine);
    }
  });
}
