// The licence notices of whatever the bundles hold.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
const NOTICE_FILE = /^(?:licen[cs]es?|notices?|copying|third.?party)(?!.*\.(?:[cm]?[jt]s|map)$)/i;

const read = (path) => readFileSync(path, "utf8").trim();

/** A package that inlines others keeps their notices beside its code, so those folders are searched too. */
function noticeFiles(root, inputs) {
  return [...new Set([root, ...inputs.map(dirname)])].flatMap((folder) =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && NOTICE_FILE.test(entry.name))
      .map(({ name }) => join(folder, name)),
  );
}

/** For a package that ships no licence file: the MIT terms, under the copyright line of its source. */
function noticeFromSource({ name, license, author }, inputs) {
  const holder = author?.name ?? author;
  const copyright =
    inputs.map((path) => /Copyright .*/.exec(read(path))?.[0]).find(Boolean) ??
    (holder && `Copyright (c) ${holder}`);
  if (license !== "MIT" || !copyright)
    throw new Error(`${name} has no licence file, so it cannot be bundled`);
  return read("LICENSE").replace(/^Copyright .*/m, copyright);
}

export function noticesFor(inputs) {
  const rootOf = (path) => PACKAGE_FOLDER.exec(path)?.[0];
  const notices = [...new Set(inputs.map(rootOf).filter(Boolean))].map((root) => {
    const manifest = JSON.parse(read(join(root, "package.json")));
    const own = inputs.filter((path) => rootOf(path) === root);
    const texts = noticeFiles(root, own).map(read);
    const text = texts.length > 0 ? texts.join("\n\n") : noticeFromSource(manifest, own);
    return `${manifest.name} (${manifest.license})\n\n${text}\n`;
  });
  return [...new Set(notices)].sort().join(`\n${"-".repeat(80)}\n\n`);
}
