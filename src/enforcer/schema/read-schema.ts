import { didYouMean } from "../../errors/suggest.js";
import { isJsonObject, jsonTypeOf } from "../../value/json-value.js";
import { quote } from "../../value/text.js";
import { KEYWORDS } from "../keywords/index.js";
import type { Keyword } from "../keywords/keyword.js";
import { SEMANTIC_KEYWORDS } from "../keywords/weir/concept.js";
import { looksLikeConcept } from "../meaning.js";
import { withArticle } from "../report/wording.js";
import type { Linker, Scope } from "./linker.js";
import type { Location } from "./location.js";
import type { SchemaNode } from "./node.js";
import { Reading } from "./reading.js";
import { displayUri } from "./uri.js";

const ORDER = new Map(KEYWORDS.map((keyword, index) => [keyword, index]));

/** Words from neighbouring languages, which are too far from Weir's for a guess by spelling. */
const ADVICE: ReadonlyMap<string, string> = new Map([
  ["nullable", ' Add "null" to "type".'],
  ["errorMessage", ' Did you mean "error_message"?'],
  ["additionalItems", ' Use "prefixItems" and "items".'],
]);

/** Fills in a node from its schema's keywords. */
export function readSchema(node: SchemaNode, scope: Scope, linker: Linker): void {
  const { location } = node;
  const { value } = location;
  if (typeof value === "boolean") return;
  const unusable = whyUnusable(location, linker);
  if (unusable) linker.problems.push(unusable);
  if (unusable || !isJsonObject(value)) return;

  const keywords = keywordsOf(value, location, linker);
  const problems = linker.metaCheck(location, keywords, linker.options);
  linker.problems.push(...problems);
  const broken = new Set(problems.map(({ path }) => path[location.path.length]));
  for (const keyword of keywords) {
    if (broken.has(keyword.name)) continue;
    const setting = new Reading(node, keyword, value, scope, linker).setting();
    if (setting === undefined) continue;
    Reflect.set(node.settings, keyword.name, setting);
    node.keywords.push(keyword);
  }
}

function whyUnusable(location: Location, { registry }: Linker) {
  const { value, dialectProblem, role, resource } = location;
  if (!isJsonObject(value)) {
    return location.problem(`a schema must be an object or a boolean, not ${withArticle(jsonTypeOf(value))}`);
  }
  if (role === "openapi") {
    return location.problem(
      'this is an OpenAPI document. Point at one schema, as "#/components/schemas/NAME"',
    );
  }
  if (dialectProblem) return location.problem(dialectProblem, ["$schema"]);
  if (resource.dialectProblem) return resource.problem(resource.dialectProblem, ["$schema"]);
  const taken = registry.duplicates.get(location);
  return taken && location.problem(`two schemas are both named ${quote(displayUri(taken))}`);
}

/** The keywords that count in this schema, in the order in which they are checked. */
function keywordsOf(schema: Record<string, unknown>, location: Location, linker: Linker): Keyword[] {
  const { dialect, isOnlyReference } = location;
  const keywords: Keyword[] = [];
  for (const name of Object.keys(schema)) {
    if (schema[name] === undefined || name.startsWith("x-")) continue;
    const keyword = dialect.keywords.get(name);
    if (!keyword) reportUnknown(name, location, linker);
    else if (isOnlyReference && keyword.emit && name !== "$ref" && keyword.vocabulary !== "weir") {
      const message = `${dialect.title} ignores "${name}" beside "$ref". Put the reference in "allOf"`;
      linker.warnings.push(location.problem(message, [name], true));
    } else keywords.push(keyword);
  }
  return keywords.sort((a, b) => (ORDER.get(a) ?? 0) - (ORDER.get(b) ?? 0));
}

function reportUnknown(name: string, location: Location, linker: Linker): void {
  const { title, keywords, customMetaSchema } = location.dialect;
  const problem = (message: string) => location.problem(message, [name], true);
  if (KEYWORDS.some((keyword) => keyword.name === name)) {
    const misplaced = problem(`${quote(name)} is not a keyword of ${title}.${ADVICE.get(name) ?? ""}`);
    // Whoever wrote a meta-schema of their own has left the keyword out on purpose.
    if (customMetaSchema) linker.warnings.push(misplaced);
    else linker.unknown(location, misplaced);
    return;
  }
  // In someone else's schema, `units` and `content` are no slips.
  const mayBeSemantic = linker.refusesUnknownAt(location) || looksLikeConcept(location.text(name));
  const candidates = [...keywords.keys()].filter(
    (known) => mayBeSemantic || !SEMANTIC_KEYWORDS.includes(known),
  );
  const guess = ADVICE.get(name) ?? didYouMean(name, candidates);
  if (linker.refusesUnknownAt(location) || (guess !== "" && !isPrefixed(name, keywords))) {
    const advice = guess || ' Keys of your own must start with "x-".';
    linker.unknown(location, problem(`unknown keyword ${quote(name)}.${advice}`));
  }
}

/** As `tsAdditionalProperties`: some tool's own keyword, and no slip. */
function isPrefixed(name: string, keywords: ReadonlyMap<string, Keyword>): boolean {
  return keywords.has(
    name.replace(/^[a-z]{2}([A-Z])(?=.*[A-Z])/, (_, initial: string) => initial.toLowerCase()),
  );
}
