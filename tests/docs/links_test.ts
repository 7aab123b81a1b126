import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";

const ROOT = new URL("../../", import.meta.url);
const PAGES = readdirSync(new URL("docs", ROOT)).filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

const proseOf = (url) => readFileSync(url, "utf8").replace(/^```.*?^```/gms, "");

function anchorsOf(url) {
  return [...proseOf(url).matchAll(/^#+ (.*)/gm)]
    .map(([, title]) => `#${title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")}`);
}

function linksOf(page) {
  const url = new URL(page, ROOT), prose = proseOf(url).replace(/`[^`]*`/g, "");
  return [...prose.matchAll(/\]\(([^):]+)\)/g)].map(([, target]) => new URL(target, url));
}

Deno.test("every link in the manual leads to a file, and to a heading if it names one", () => {
  const isBroken = (link) => !existsSync(link) || link.hash && !anchorsOf(link).includes(link.hash);
  assert.deepEqual(["README.md", ...PAGES].flatMap(linksOf).filter(isBroken).map(String), []);
});

Deno.test("the README lists every page", () => {
  const listed = linksOf("README.md").map(String);
  assert.deepEqual(PAGES.filter((page) => !listed.includes(String(new URL(page, ROOT)))), []);
});
