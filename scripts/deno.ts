/** Runs the Deno that runs this script. If that fails it has said why, so the script just ends. */
export function deno(...args: string[]): void {
  const { code } = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).outputSync();
  if (code !== 0) Deno.exit(code);
}
