import type { Term } from "../logic/term.js";
import type { Answer, Facts, Solving } from "./answer.js";
import { FORMAT_FACTS } from "./format-facts.js";
import type { Language } from "./language.js";
import { shortestText } from "./texts.js";

const MAX_LENGTH = 1_000_000;
/** More excluded texts than this are tested, and not worked into the search. */
const MAX_EXCLUDED = 100;
const PLAIN = ["a", "b", "c", "x", "1", "A", "a b", "", " ", "Aa1!", "Aa1!Aa1!Aa1!", "%", "(", "{"];

const anchored = (source: string): string => `^(?:${source})$`;
const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

export function findString(facts: Facts, solving: Solving): Answer {
  const { least, most } = facts.sizes("string");
  const formats = facts.affirmed("format").flatMap(({ name }) => FORMAT_FACTS[name] ?? []);
  const implied = formats.flatMap(({ within = [] }) => within);
  if (least > most || facts.denied("format").some(({ name }) => implied.includes(name))) return "none";
  if (least > MAX_LENGTH) return "unknown";

  const hints = facts.hints.filter((hint) => typeof hint === "string");
  const plain = [...PLAIN, ...hints].map((text) => text.padEnd(least, text.at(-1) ?? "a"));
  const easy = facts.pick([...formats.flatMap(({ samples }) => samples), ...plain, ...hints]);
  if (easy) return easy;

  const excluded = facts.denied("among").flatMap(({ values }) => values as string[]);
  const sources = (terms: Term[]) => terms.flatMap((term) => (term.op === "matches" ? [term.source] : []));
  const languages = (some: readonly string[]): Language[] => some.map((source) => solving.languageOf(source));
  const inside = [
    ...sources(facts.affirmed("matches")),
    ...formats.flatMap(({ outer }) => (outer ? [anchored(outer)] : [])),
  ];
  const outside = sources(facts.denied("matches"));
  if (excluded.length > 0 && excluded.length <= MAX_EXCLUDED)
    outside.push(anchored(excluded.map(escaped).join("|")));
  const search = (more: readonly string[], shortest = least) =>
    shortestText(
      { inside: languages([...inside, ...more]), outside: languages(outside), least: shortest, most },
      solving,
    );

  const widest = search([]);
  if (widest === "none") return widest;
  function* candidates() {
    for (const { inner } of formats) if (inner) yield search([anchored(inner)]);
    yield widest;
    // What a look-around or a negated format asks for is often met by a longer or a more varied text.
    for (const more of ["[a-z][A-Z]\\d", "[a-z][A-Z]\\d[^\\w\\s]", "[^\\w.-]"]) yield search([more]);
  }
  for (const found of candidates()) if (typeof found === "object" && facts.allow(found.value)) return found;
  const numbered = Array.from({ length: excluded.length + 1 }, (_, index) => `a${index}`);
  return facts.pick([...solving.examples, ...numbered]) ?? "unknown";
}
