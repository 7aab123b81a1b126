import { FORMATS } from "./formats.ts";
import { trial } from "./trial.ts";

/** `current` shows the main thread which seed a hang is in. */
self.onmessage = ({ data: { name, from, to, current } }) => {
  const format = FORMATS[name]();
  let accepted = 0;
  for (let seed = from; seed < to; seed++) {
    Atomics.store(current, 0, seed);
    const { isAccepted, failure } = trial(format, seed);
    if (isAccepted) accepted++;
    if (failure) self.postMessage({ seed, failure });
  }
  self.postMessage({ accepted });
};
