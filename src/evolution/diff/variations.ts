import { valueAt } from "../../document/value-at.js";
import { isJsonObject } from "../../value/json-object.js";
import type { PathSegment } from "../../value/path.js";
import type { Shape } from "../../value/shape.js";
import { FORMAT_FACTS } from "./solver/format-facts.js";

type Path = readonly PathSegment[];

const NUMBERS = [0, 1, 2, 3, -1, 10, 100, 1_000_000];
const FRACTIONS = [0.5, 1.5, -0.5, 0.001];
const TEXTS = ["a", "b", "A", "", " a ", "1"];
const MAX_LENGTH = 5000;

/** Changes a message at the places that rules read or coercions change. The same input always gives the same changes. */
export class Variations {
  readonly #places: readonly { path: Path; values: readonly unknown[] }[];
  readonly #lengths: readonly number[];
  #seed = 1;

  constructor(
    { read: paths, coerced }: Readonly<Record<"read" | "coerced", readonly Path[]>>,
    shape: Shape,
    literals: readonly unknown[],
    samples: readonly unknown[],
  ) {
    const numbers = literals.filter((value) => typeof value === "number");
    const texts = literals.filter((value) => typeof value === "string");
    this.#lengths = [0, 1, 2, 3, ...numbers.flatMap((n) => [n - 1, n, n + 1])].filter(
      (n) => Number.isInteger(n) && n >= 0 && n <= MAX_LENGTH,
    );
    const byType: Record<string, readonly unknown[]> = {
      integer: [...NUMBERS, ...numbers.flatMap((n) => [n, n + 1, n - 1, -n])],
      number: [...NUMBERS, ...FRACTIONS, ...numbers.flatMap((n) => [n, n + 1, n - 1, -n])],
      string: [
        ...TEXTS,
        ...texts.flatMap((text) => [text, `${text}a`, text.replace(/[%_^$]/g, "")]),
        ...this.#lengths.map((n) => "a".repeat(n)),
      ],
      boolean: [true, false],
      null: [null],
      array: [[], ["a"], [1]],
      object: [{}],
    };
    // A list that a rule goes through is varied too.
    const lists = paths.flatMap((path) =>
      path.flatMap((step, at) => (typeof step === "number" ? [path.slice(0, at)] : [])),
    );
    this.#places = [...paths, ...lists, ...coerced].map((path) => {
      const at = path.reduce<Shape | undefined>(
        (parent, step) => (typeof step === "number" ? parent?.item() : parent?.field(step)),
        shape,
      );
      const formatted = Object.hasOwn(FORMAT_FACTS, at?.format ?? "")
        ? FORMAT_FACTS[at?.format ?? ""]?.samples
        : undefined;
      const typed = ((coerced.includes(path) ? undefined : at?.types) ?? Object.keys(byType)).flatMap(
        (type) => (type === "string" && formatted ? [...formatted, ...texts] : (byType[type] ?? [])),
      );
      return { path, values: [undefined, ...typed, ...samples.map((sample) => valueAt(sample, path))] };
    });
  }

  of(message: unknown): unknown {
    let result = message;
    for (let changes = this.#pick([1, 1, 2, 3]); changes > 0; changes--) {
      const { path, values } = this.#pick(this.#places);
      const copied = valueAt(result, this.#pick(this.#places).path);
      result = this.#changed(result, path, (old) => {
        if (Array.isArray(old) && old.length > 0)
          return Array.from({ length: this.#pick(this.#lengths) }, (_, at) => old[at % old.length]);
        return this.#pick([true, false, false, false]) && typeof copied !== "object"
          ? copied
          : this.#pick(values);
      });
    }
    return result;
  }

  #changed(value: unknown, [step, ...rest]: Path, change: (old: unknown) => unknown): unknown {
    if (step === undefined) return change(value);
    if (typeof step === "string") {
      if (!isJsonObject(value)) return value;
      const member = this.#changed(Object.hasOwn(value, step) ? value[step] : undefined, rest, change);
      return member === undefined ? without(value, step) : { ...value, [step]: member };
    }
    if (!Array.isArray(value) || value.length === 0) return value;
    const index = this.#pick([...value.keys()]);
    return value.with(index, this.#changed(value[index], rest, change) ?? null);
  }

  #pick<T>(options: readonly T[]): T {
    this.#seed = (this.#seed * 48_271) % 2_147_483_647;
    return options[this.#seed % options.length] as T;
  }
}

const without = (object: object, key: string) =>
  Object.fromEntries(Object.entries(object).filter(([other]) => other !== key));

/** Leaves out every key and item that `works` does not need. */
export function smallest(value: unknown, works: (less: unknown) => boolean): unknown {
  if (Array.isArray(value)) {
    let items: unknown[] = value;
    for (let index = Math.min(items.length, 50) - 1; index >= 0; index--) {
      const fewer = items.toSpliced(index, 1);
      const before = items;
      items = works(fewer)
        ? fewer
        : items.with(
            index,
            smallest(items[index], (less) => works(before.with(index, less))),
          );
    }
    return items;
  }
  if (!isJsonObject(value)) return value;
  let object = value;
  for (const key of Object.keys(value)) {
    const [fewer, before] = [without(object, key), object];
    object = works(fewer)
      ? fewer
      : { ...object, [key]: smallest(object[key], (less) => works({ ...before, [key]: less })) };
  }
  return object;
}
