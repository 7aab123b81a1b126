/** Serves the built playground on this machine. Any server of static files would do. */

const TYPES_BY_FILE = new Map([
  ["index.html", "text/html"],
  ["style.css", "text/css"],
  ["dist/page.js", "text/javascript"],
  ["dist/worker.js", "text/javascript"],
]);

export function serve(port: number): Deno.HttpServer<Deno.NetAddr> {
  return Deno.serve({ hostname: "127.0.0.1", port }, async ({ url }) => {
    const file = new URL(url).pathname.slice(1) || "index.html", type = TYPES_BY_FILE.get(file);
    if (!type) return new Response("Not found", { status: 404 });
    const content = await Deno.readFile(new URL(file, import.meta.url));
    return new Response(content, { headers: { "content-type": `${type}; charset=utf-8` } });
  });
}

if (import.meta.main) serve(8000);
