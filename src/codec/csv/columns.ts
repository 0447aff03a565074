import { formatPath } from "../../value/path.js";
import type { Shape } from "../../value/shape.js";

const MAX_NESTING = 32;
/** As `address.city`, and not `Price incl. VAT` or `No.`. */
const DOTTED = /^[^.\s]+(?:\.[^.\s]+)+$/;
const INVISIBLE = /[\u200b-\u200d\u2060\ufeff]/g;

export interface Column {
  /** Among a row's cells. */
  readonly index: number;
  /** The keys that lead to its field. */
  readonly keys: readonly string[];
  readonly path: string;
  /** The field in each contract that has it. */
  readonly shapes: readonly Shape[];
  /** A contract names the field. */
  readonly isDeclared: boolean;
}

export const tidy = (name: string): string => name.replace(INVISIBLE, "").trim();
const caseless = (name: string): string => name.normalize("NFKC").toLowerCase();
const loose = (name: string): string => caseless(name).replace(/[\s_-]/g, "");

export const fieldsNamed = (parents: readonly Shape[], key: string): Shape[] =>
  parents.flatMap((parent) => parent.field(key) ?? []);

/** Finds the fields that a header's names mean. */
export class FieldFinder {
  readonly roots: readonly Shape[];
  readonly #spellings = new WeakMap<Shape, Map<string, string[]>>();

  constructor(roots: readonly Shape[]) {
    this.roots = roots;
  }

  columnOf(written: string, index: number): Column {
    const name = this.roots.some((root) => root.fieldNames.includes(written)) ? written : tidy(written);
    const found = this.#follow(this.roots, name, 0);
    return found ? { index, path: formatPath(found.keys), ...found } : this.unknown(name, index);
  }

  unknown(name: string, index: number, nests = true): Column {
    const steps = nests && DOTTED.test(name) ? name.split(".") : [];
    const isFree =
      steps.length > 0 && steps.length <= MAX_NESTING && !this.#spell(this.roots, steps[0] ?? "");
    const keys = isFree ? steps : [name];
    return {
      index,
      keys,
      path: formatPath(keys),
      shapes: keys.reduce(fieldsNamed, this.roots),
      isDeclared: false,
    };
  }

  /** A field whose own name has a dot comes before a nested one. */
  #follow(
    parents: readonly Shape[],
    name: string,
    depth: number,
  ): Omit<Column, "index" | "path"> | undefined {
    const whole = this.#spell(parents, name);
    if (whole !== undefined) return { keys: [whole], shapes: fieldsNamed(parents, whole), isDeclared: true };
    const dot = name.indexOf(".");
    const key = dot > 0 && depth < MAX_NESTING ? this.#spell(parents, name.slice(0, dot)) : undefined;
    const rest = name.slice(dot + 1).trim();
    if (key === undefined || rest === "") return undefined;
    const objects = fieldsNamed(parents, key).filter(({ types }) => types?.includes("object") ?? true);
    if (objects.length === 0) return undefined;
    const inner = this.#follow(objects, rest, depth + 1);
    if (inner) return { ...inner, keys: [key, ...inner.keys] };
    return { keys: [key, rest], shapes: fieldsNamed(objects, rest), isDeclared: false };
  }

  /** The contract's spelling, unless the name could mean two fields. */
  #spell(parents: readonly Shape[], name: string): string | undefined {
    const alike = [...new Set(parents.flatMap((parent) => this.#spellingsIn(parent).get(loose(name)) ?? []))];
    if (alike.length <= 1) return alike[0];
    const sameLetters = alike.filter((field) => caseless(field) === caseless(name));
    return sameLetters.length === 1 ? sameLetters[0] : sameLetters.find((field) => field === name);
  }

  #spellingsIn(parent: Shape): Map<string, string[]> {
    let spellings = this.#spellings.get(parent);
    if (spellings) return spellings;
    spellings = new Map();
    for (const name of parent.fieldNames)
      spellings.set(loose(name), [...(spellings.get(loose(name)) ?? []), name]);
    this.#spellings.set(parent, spellings);
    return spellings;
  }
}

/** The name of a column that has none. */
export const placeholderFor = (index: number): string => `column ${index + 1}`;

export function columnsOf(names: readonly string[], finder: FieldFinder): Column[] {
  const columns = names.map((name, index) =>
    finder.columnOf(tidy(name) ? name : placeholderFor(index), index),
  );
  const written = new Set(names.map((name) => caseless(tidy(name))));
  const paths = new Set(columns.map(({ path }) => path));
  return columns.map((column) => {
    const { index, keys, isDeclared } = column;
    const name = tidy(names[index] ?? "");
    const exact = caseless(keys.join("."));
    // Beside `user_id` itself, `userId` is another column, and not a repeat.
    if (isDeclared) return caseless(name) !== exact && written.has(exact) ? asOther(column, name) : column;
    const clashes = keys.some((_, at) => at > 0 && paths.has(formatPath(keys.slice(0, at))));
    return clashes ? finder.unknown(name, index, false) : column;
  });
}

function asOther({ index }: Column, name: string): Column {
  return { index, keys: [name], path: formatPath([name]), shapes: [], isDeclared: false };
}

/** A schema can be recursive, or share one object among a great many places. */
const MAX_FIELDS = 4096;

/** The columns that would hold all of a contract's fields. An object in `whole` has a column of its own. */
export function columnsFor(roots: readonly Shape[], whole: ReadonlySet<string> = new Set()): string[][] {
  const found: string[][] = [];
  const visit = (shapes: readonly Shape[], keys: string[], above: readonly Shape[]): void => {
    const names = new Set(shapes.flatMap(({ fieldNames }) => fieldNames));
    const isLeaf =
      names.size === 0 ||
      whole.has(formatPath(keys)) ||
      shapes.some((shape) => above.includes(shape)) ||
      keys.length === MAX_NESTING ||
      found.length > MAX_FIELDS;
    if (!isLeaf)
      for (const name of names) visit(fieldsNamed(shapes, name), [...keys, name], [...above, ...shapes]);
    else if (keys.length > 0) found.push(keys);
  };
  visit(roots, [], []);
  return found;
}
