import { createRequire } from "node:module";
import type picomatch from "picomatch";

const WILDCARD = /[*?[{]/;
/** Plain in a name such as `sales (1)`, where the library would see a regular expression. */
const PLAIN_SIGNS = /\\.|\[[^\]]*\]|([()|+@!"])/g;
/** Tools keep their markers and unfinished work under such names. */
const HIDDEN = /(?:^|\/)[._]/;

/** Some of the names in a folder and below it. */
export interface Selection {
  /** Empty, or ending in a slash. */
  readonly folder: string;
  /** What every match starts with, after the folder. */
  readonly start: string;
  /** How many levels of folders to look into. */
  readonly depth: number;
  /** Whether a match could be inside this folder, named from `folder` on. */
  enters(name: string): boolean;
  /** For a name from `folder` on. */
  matches(name: string): boolean;
}

export const isPattern = (target: string): boolean => target.endsWith("/") || WILDCARD.test(target);
export const folderOf = (name: string): string => name.slice(0, name.lastIndexOf("/") + 1);

/** For a glob, or a folder with its last slash. The first `literal` characters hold no wildcard, whatever they are. */
export function selectionOf(target: string, literal = 0): Selection {
  const at = target.slice(literal).search(/[*?[{\\]/);
  if (at < 0 && folderOf(target) === target) {
    const isShown = (name: string): boolean => !HIDDEN.test(name);
    return { folder: target, start: "", depth: Number.POSITIVE_INFINITY, enters: isShown, matches: isShown };
  }
  const fixed = at < 0 ? target : target.slice(0, literal + at);
  const folder = folderOf(fixed);
  const glob = target.slice(folder.length).replace(/\/$/, "/**/[!_.]*");
  const steps = glob.split("/");
  // Braces can hold slashes, so the steps before them are the only ones that can be told.
  const known = steps.findIndex((step) => /\*\*|\{[^}]*$/.test(step));
  const folders = steps.slice(0, known < 0 ? -1 : known).map(matcherFor);
  const depth = glob.includes("**") ? Number.POSITIVE_INFINITY : steps.length - 1;
  const namesHidden = /(?:^|[/{,])\./.test(glob);
  return {
    folder,
    start: fixed.slice(folder.length),
    depth,
    enters: (name) =>
      name
        .split("/")
        .every(
          (step, level) => level < depth && (folders[level]?.(step) ?? (namesHidden || step[0] !== ".")),
        ),
    matches: matcherFor(glob),
  };
}

function matcherFor(glob: string): (name: string) => boolean {
  if (glob === "") return (name) => name === "";
  // The configuration's checks cannot wait for an import, and most routes have no glob.
  const { makeRe } = createRequire(import.meta.url)("picomatch") as typeof picomatch;
  const escaped = glob.replace(PLAIN_SIGNS, (whole, sign) => (sign ? `\\${sign}` : whole));
  const pattern = makeRe(escaped, { posix: true, windows: false, fastpaths: false, flags: "s" });
  return (name) => name === glob || pattern.test(name);
}
