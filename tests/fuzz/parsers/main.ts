/**
 * The long run: `deno task fuzz:parsers [--from SEED] [--count N] [--save DIR] [FORMAT...]`.
 * `--save` keeps each input that fails.
 */

import { cpuUsage } from "node:process";
import { parseArgs } from "node:util";
import { FORMATS } from "./formats.ts";
import { inputFor } from "./trial.ts";

const { values: flags, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: {
    from: { type: "string", default: "1" },
    count: { type: "string", default: "100000" },
    save: { type: "string" },
  },
});

/** Processor time, which a busy machine does not stretch. */
const PATIENCE_SECONDS = 5;
const cpuSeconds = () => (cpuUsage().user + cpuUsage().system) / 1e6;

const worker = new Worker(new URL("worker.ts", import.meta.url), { type: "module" });

function report(name, seed, failure) {
  console.log(`${name} seed ${seed} failed: ${failure.split("\n").slice(0, 4).join("\n")}`);
  Deno.exitCode = 1;
  if (!flags.save) return;
  Deno.mkdirSync(flags.save, { recursive: true });
  Deno.writeFileSync(`${flags.save}/${name}-${seed}`, inputFor(FORMATS[name](), seed));
}

/** Ends the process if one seed stays `current` for too long. */
function watchForHang(name, current) {
  let seed, since;
  return setInterval(() => {
    const latest = Atomics.load(current, 0);
    if (latest !== seed || latest < 0) [seed, since] = [latest, cpuSeconds()];
    if (cpuSeconds() - since < PATIENCE_SECONDS) return;
    report(name, seed, `no end in ${PATIENCE_SECONDS} seconds`);
    Deno.exit();
  }, 500);
}

async function fuzz(name, from, count) {
  const current = new Int32Array(new SharedArrayBuffer(4)).fill(-1), start = cpuSeconds();
  const { promise, resolve } = Promise.withResolvers(), watch = watchForHang(name, current);
  let failed = 0;
  worker.onmessage = ({ data: { seed, failure, accepted } }) => {
    if (!failure) return resolve(accepted);
    failed++;
    report(name, seed, failure);
  };
  worker.postMessage({ name, from, to: from + count, current });
  const accepted = await promise, seconds = Math.round(cpuSeconds() - start);
  clearInterval(watch);
  console.log(`${name}: ${count} inputs, ${accepted} accepted, ${failed} failed, ${seconds} s`);
}

const unknown = positionals.find((name) => !Object.hasOwn(FORMATS, name));
if (unknown) throw new Error(`no format ${unknown}; there are ${Object.keys(FORMATS).join(", ")}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(FORMATS)) {
  await fuzz(name, Number(flags.from), Number(flags.count));
}
worker.terminate();
