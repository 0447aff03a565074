import { didYouMean } from "../../../errors/suggest.js";
import { WeirError } from "../../../errors/weir-error.js";
import { childPath, ROOT_PATH } from "../../../value/path.js";
import { contentOf } from "./content.js";
import type { Answer } from "./exchange.js";
import type { JsonPart } from "./json-part.js";
import type { SourceOptions } from "./options.js";
import { likelyList, namesIn, outlineOf } from "./outline.js";
import { EACH, headerNamedBy, parsePath, type Step } from "./path.js";

/** One answer, cut into records. Making it throws a WeirError if they are not where the options say. */
export class Page {
  readonly answer: Answer;
  /** Undefined for JSON Lines, and for no content. */
  readonly root: JsonPart | undefined;
  readonly records: readonly JsonPart[];
  /** Its one record is an object that stood in no list. */
  readonly isLoneObject: boolean = false;

  constructor(answer: Answer, options: SourceOptions) {
    this.answer = answer;
    const content = contentOf(answer, options);
    if (Array.isArray(content)) {
      this.records = content;
      return;
    }
    this.root = content;
    const { records: written = ROOT_PATH, paging } = options;
    const steps = parsePath(written.replace(/\?$/, "")) ?? [];
    const found = partsAt(content, steps, ROOT_PATH, written.endsWith("?"));
    const [part] = found;
    if (part === undefined || steps.includes(EACH)) this.records = found;
    else if (part.isList || part.scalar === null) this.records = part.items;
    else if (part.isObject && (paging === undefined || paging.by === "none")) {
      this.records = found;
      this.isLoneObject = true;
    } else throw notAList(part, written, options.records === undefined);
    if (this.records.length === 0) refuseErrors(content);
  }

  /** The value in a header or at a path. Undefined if it is not there. */
  valueAt(place: string): unknown {
    const header = headerNamedBy(place);
    if (header !== undefined) return this.answer.headers[header]?.toString();
    let part = this.root;
    // A key may have dots of its own, as OData's `@odata.nextLink` does.
    for (const step of part?.members.has(place) ? [place] : (parsePath(place) ?? [])) {
      // `"next": null` says the same as `"next": { "href": null }`.
      if (part?.scalar === null) return null;
      part = part?.child(step as string | number);
    }
    if (part === undefined || part.scalar !== undefined) return part?.scalar;
    throw new WeirError(
      "invalid_input",
      `the answer's ${place} must be one value, and is ${outlineOf(part)}`,
    );
  }
}

const nameOf = (path: string): string => (path === ROOT_PATH ? "the answer" : `the answer's ${path}`);

function partsAt(
  part: JsonPart,
  [step, ...rest]: readonly Step[],
  path: string,
  isOptional: boolean,
): JsonPart[] {
  if (step === undefined) return [part];
  if (step === EACH && (part.isList || part.scalar === null))
    return part.items.flatMap((item, index) => partsAt(item, rest, childPath(path, index), isOptional));
  const child = step === EACH ? undefined : part.child(step);
  if (child && step !== EACH) return partsAt(child, rest, childPath(path, step), isOptional);

  const hint = typeof step === "string" ? didYouMean(step, namesIn(part)) || listHint(part, path) : "";
  if (isOptional && typeof step === "string" && part.isObject && hint === "") return [];
  const wanted = step === EACH ? "list" : childPath(path, step);
  throw new WeirError(
    "invalid_input",
    `records: there is no ${wanted}. ${capital(nameOf(path))} is ${outlineOf(part)}.${hint}`,
  );
}

function notAList(part: JsonPart, path: string, isUnset: boolean): WeirError {
  const problem = isUnset
    ? "paging needs `records`, the path of a list"
    : "records must be the path of a list";
  return new WeirError(
    "invalid_input",
    `${problem}. ${capital(nameOf(path))} is ${outlineOf(part)}.${listHint(part, path)}`,
  );
}

function listHint(part: JsonPart, path: string): string {
  const list = likelyList(part, path);
  return list ? ` There is a list at ${list.path}.` : "";
}

/** Some APIs fail with status 200, and that must not be taken for the end. */
function refuseErrors({ members }: JsonPart): void {
  const [key] = [...members].find(([name, part]) => reportsFailure(name, part)) ?? [];
  if (key)
    throw new WeirError(
      "invalid_input",
      `the answer has no records, and reports a failure in its key "${key}"`,
    );
}

function reportsFailure(key: string, part: JsonPart): boolean {
  if (key === "ok" || key === "success") return part.scalar === false;
  if (key === "status") return /^(error|fail(ed|ure)?)$/i.test(String(part.scalar));
  return /^errors?$/.test(key) && (Boolean(part.scalar) || part.items.length > 0 || part.members.size > 0);
}

const capital = (text: string): string => text.replace(/^t/, "T");
