import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { PAGES, proseOf, rowsOf } from "./pages.js";

/** As GitHub makes them from headings. */
function anchorsOf(page) {
  return Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function resolves(page, link) {
  const [path, anchor] = link.split("#");
  const target = path === "" ? page : join(dirname(page), decodeURIComponent(path));
  return existsSync(target) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

it("has only relative links that lead somewhere", () => {
  const links = PAGES.flatMap((page) => {
    const prose = proseOf(page).replace(/`[^`\n]+`/g, "");
    return Array.from(prose.matchAll(/(?:\]\(|(?:src|href)=")(?!\w+:)([^)"\s]+)/g), ([, link]) => [
      page,
      link,
    ]);
  });
  expect(links).toContainEqual(["docs/tutorial.md", "commands.md"]);
  expect(links.filter(([page, link]) => !resolves(page, link))).toEqual([]);
});

it("lists every page in the README's table", () => {
  const listed = rowsOf("README.md", "Page").map(({ cells }) => cells[0]);
  const missing = PAGES.filter((page) => !listed.some((cell) => cell.includes(`](${page})`)));
  expect(missing).toEqual(["README.md"]);
});
