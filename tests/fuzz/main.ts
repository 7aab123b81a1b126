/**
 * The long run: `deno task fuzz [--kind small|source|bytecode] [--from SEED] [--count N] [--save DIR]`.
 * `--save` keeps each failing program, whole and shrunk, and `--bail` stops at the first.
 */

import { parseArgs } from "node:util";

const { values: flags } = parseArgs({
  args: Deno.args,
  options: {
    kind: { type: "string", multiple: true, default: ["small", "source", "bytecode"] },
    from: { type: "string", default: "1" },
    count: { type: "string", default: "100000" },
    patience: { type: "string", default: "120" },
    save: { type: "string" },
    bail: { type: "boolean" },
  },
});

/** Each batch gets a new worker, which gives back the memory of all its machines. */
const BATCH = 2000;

/** Checks seeds until `to` or a hang, and gives the first that is left. */
function runBatch(kind, from, to, report) {
  const worker = new Worker(new URL("worker.ts", import.meta.url), { type: "module" });
  const { promise, resolve } = Promise.withResolvers();
  let next = from, timer;
  function finish() {
    clearTimeout(timer);
    worker.terminate();
    resolve(next);
  }
  function watch(seconds) {
    clearTimeout(timer);
    timer = setTimeout(() => {
      report({ seed: next++, ending: "failed", spent: 0, failure: `no end in ${seconds} seconds` });
      finish();
    }, seconds * 1000);
  }
  worker.onmessage = ({ data }) => {
    watch(flags.patience * (data.isShrinking ? 10 : 1));
    if (data.isShrinking) return;
    report(data);
    if (++next === to) finish();
  };
  watch(flags.patience);
  worker.postMessage({ kind, from, to, saveTo: flags.save });
  return promise;
}

class Tally {
  programs = 0;
  instructions = 0;
  endings = { finished: 0, failed: 0 };

  constructor(kind) {
    this.kind = kind;
  }

  add({ seed, ending, spent, failure }) {
    this.programs++;
    this.instructions += spent;
    // A program can throw an error of any kind that it likes.
    const name = /^[A-Za-z]{5,30}$/.test(ending) ? ending : "Error";
    this.endings[name] = (this.endings[name] ?? 0) + 1;
    if (failure) console.log(`${this.kind} seed ${seed} failed in ${failure}`);
    if (failure && flags.bail) Deno.exit(1);
  }

  toString() {
    const endings = Object.entries(this.endings).map(([name, count]) => `${count} ${name}`);
    const seconds = Math.round(performance.now() / 1000);
    return `${seconds} s, ${this.kind}: ${this.programs} programs, ` +
      `${this.instructions} instructions; ${endings.join(", ")}`;
  }
}

if (flags.save) Deno.mkdirSync(flags.save, { recursive: true });
const tallies = flags.kind.map((kind) => new Tally(kind));
const end = Number(flags.from) + Number(flags.count);
for (let from = Number(flags.from); from < end; from += BATCH) {
  for (const tally of tallies) {
    const to = Math.min(from + BATCH, end);
    let next = from;
    while (next < to) next = await runBatch(tally.kind, next, to, (result) => tally.add(result));
    console.log(String(tally));
  }
}
Deno.exit(tallies.some(({ endings }) => endings.failed > 0) ? 1 : 0);
