/** `ach run --record`. */

import { Recorder } from "../host/boundary.ts";
import { kindOf, realPath } from "../host/files.ts";
import { namesOf, parentOf, relativePath, rootOf } from "../host/paths.ts";
import { type Effect, RecordingWriter } from "../host/recording.ts";
import type { Machine } from "../vm/machine.ts";
import { type RuntimeError, traceOf } from "../vm/runtime_error.ts";
import type { Call } from "./call.ts";
import { UsageError } from "./errors.ts";
import { prepareOutput } from "./output_file.ts";
import type { ProgramFile } from "./program_file.ts";
import { hostFor, machineFor, rulesOf, runToEnd } from "./running.ts";
import { plain } from "./terminal.ts";

/** An effect's line lies under no more built-ins than this. */
const FRAMES_SEARCHED = 4;

export function placeOfEffect(vm: Machine): Pick<Effect, "file" | "line"> {
  const { file, line } = traceOf(vm, FRAMES_SEARCHED).find(({ line }) => line !== undefined) ?? {};
  return { file, line };
}

export async function runAndRecord(
  call: Call,
  file: ProgramFile,
  path: string,
): Promise<{ vm: Machine; error: RuntimeError | undefined }> {
  const writer = startRecording(call, path);
  const recorder = new Recorder(writer, () => placeOfEffect(vm));
  let hasWarned = false;
  const vm: Machine = await machineFor(call, file, {
    host: recorder.around(hostFor(call)),
    aroundProof(...request) {
      if (!hasWarned && (recorder.holdsInput || call.programArguments.length > 0)) {
        hasWarned = true;
        call.terminal.report(plain(
          "warning",
          `\`${path}\` holds the program's arguments, what it has read, and its random numbers`,
          "if a private input of a proof comes from one of those, keep the recording secret",
        ));
      }
      return recorder.prove(...request);
    },
  });
  const error = await runToEnd(vm, file.program);
  writer.finish(error?.kind);
  return { vm, error };
}

function startRecording(call: Call, path: string): RecordingWriter {
  const [source] = call.operands;
  if (source === "-" || kindOf(source) !== "file") {
    throw new UsageError("`--record` needs a program in a file, which `ach replay` can read again");
  }
  if (path === "-" || (kindOf(path) ?? "file") !== "file") {
    throw new UsageError(`\`--record\` must name a file, and \`${path}\` does not`);
  }
  prepareOutput(call, path);
  // Imports start at the folder that was named, so a link to the program itself is not followed.
  const folder = relativePath(parentOf(realPath(path)), realPath(parentOf(source)));
  const program = rootOf(folder) + [...namesOf(folder), namesOf(source).at(-1)].join("/");
  return new RecordingWriter(path, { program, args: call.programArguments, ...rulesOf(call) });
}
