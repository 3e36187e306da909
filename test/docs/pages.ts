import { existsSync, readdirSync, readFileSync } from "node:fs";

const FENCE = /^```(\w*) ?(\S*)\n(.*?)^```$/gms;

export const PAGES = [
  ...["README.md"].filter((path) => existsSync(path)),
  ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

export const textOf = (page) => readFileSync(page, "utf8");

/** A word after a block's language names the file that the block is, or changes. */
export function blocksOf(page) {
  const whole = textOf(page);
  return Array.from(whole.matchAll(FENCE), ({ 1: language, 2: file, 3: text, index }) => {
    const line = whole.slice(0, index).split("\n").length;
    return { language, file, text, line, place: `${page}:${line}` };
  });
}

export const blocksIn = (language) => PAGES.flatMap(blocksOf).filter((block) => block.language === language);

/** The page with its blocks blanked out, line for line. */
export const proseOf = (page) => textOf(page).replace(FENCE, (block) => block.replace(/.+/g, ""));

export const codeSpans = (text) => Array.from(text.matchAll(/`([^`]+)`/g), ([, code]) => code);

/** The rows of the tables whose first column has that heading. */
export function rowsOf(page, heading) {
  let table = null;
  return proseOf(page)
    .split("\n")
    .flatMap((text, index) => {
      const cells = text
        .split(/(?<!\\)\|/)
        .slice(1, -1)
        .map((cell) => cell.trim());
      const isRow = text.startsWith("|") && table === heading && !/^-+$/.test(cells[0]);
      table = text.startsWith("|") ? (table ?? cells[0]) : null;
      return isRow ? { cells, line: index + 1, place: `${page}:${index + 1}` } : [];
    });
}
