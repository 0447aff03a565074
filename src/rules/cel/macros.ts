import type { Cursor, Frame } from "../frame.js";
import { itemOf } from "../place.js";
import { Fault, RuleError } from "../rule-error.js";
import { attempt } from "./logic.js";
import { expecting } from "./overload.js";
import { BOOL, DYN, type Site, STRING, type Term, type Type, typeAt } from "./term.js";
import { isMap, keysOf, kindOf } from "./values.js";

/** Calls `body` for each item until it returns true, and tells whether it did. */
type Each = (body: () => boolean) => boolean;

interface Loop {
  readonly each: Each;
  readonly variable: Term;
  /** The arguments after the variable's name. */
  readonly first: Term;
  readonly second: Term | undefined;
}

interface Macro {
  /** How many arguments may follow the variable's name. */
  readonly most: number;
  compile(loop: Loop, site: Site): Pick<Term, "type" | "evaluate">;
}

/** The variable of a loop over `range`: a list's items or a map's keys. */
export function loopOver(
  range: Term,
  cursor: Cursor,
  { name, at, frame }: Site,
): Pick<Loop, "each" | "variable"> {
  const { kind } = range.type;
  if (kind !== "list" && kind !== "map" && kind !== "dyn")
    throw new RuleError(`${name} needs list or map, not ${kind}`, at);
  const each: Each = (body) => {
    const items = itemsOf(range.evaluate(), name, frame);
    cursor.array = items;
    for (cursor.index = 0; cursor.index < items.length; cursor.index++) {
      frame.spend(1);
      cursor.item = items[cursor.index];
      if (body()) return true;
    }
    cursor.array = undefined;
    return false;
  };
  return {
    each,
    variable: { type: variableType(range, cursor), at, constant: false, evaluate: () => cursor.item },
  };
}

function variableType({ type: { kind, place, member, key }, at }: Term, cursor: Cursor): Type {
  if (kind === "map") return place === undefined ? (key ?? DYN) : STRING;
  return kind === "list" && place !== undefined ? typeAt(itemOf(place, cursor, at)) : (member ?? DYN);
}

function itemsOf(range: unknown, name: string, frame: Frame): readonly unknown[] {
  if (Array.isArray(range)) return range;
  if (!isMap(range)) throw new Fault(`${name} needs list or map, not ${kindOf(range)}`);
  const keys = keysOf(range);
  frame.spend(keys.length);
  return keys;
}

/** `&&` or `||` across the items. */
function quantifier(decisive: boolean): Macro {
  return {
    most: 1,
    compile({ each, first }, { name, frame }) {
      const test = expecting(first, "bool", name);
      let fault: Fault | undefined;
      const settles = (): boolean => {
        const result = attempt(test, frame);
        if (typeof result === "boolean") return result === decisive;
        // A fault costs as much as many items.
        frame.spend(20);
        fault ??= result;
        return false;
      };
      const evaluate = (): boolean => {
        fault = undefined;
        if (each(settles)) return decisive;
        if (fault !== undefined) throw fault;
        return !decisive;
      };
      return { type: BOOL, evaluate };
    },
  };
}

const existsOne: Macro = {
  most: 1,
  compile({ each, first }, { name }) {
    const test = expecting(first, "bool", name);
    let found = 0;
    const count = (): boolean => {
      if (test()) found++;
      return false;
    };
    const evaluate = (): boolean => {
      found = 0;
      each(count);
      return found === 1;
    };
    return { type: BOOL, evaluate };
  },
};

function collecting(
  each: Each,
  condition: Term | undefined,
  result: Term,
  name: string,
): Pick<Term, "type" | "evaluate"> {
  const test = condition === undefined ? undefined : expecting(condition, "bool", name);
  const evaluate = (): unknown[] => {
    const results: unknown[] = [];
    each(() => {
      if (test === undefined || test()) results.push(result.evaluate());
      return false;
    });
    return results;
  };
  return { type: { kind: "list", member: result.type }, evaluate };
}

export const MACROS: ReadonlyMap<string, Macro> = new Map(
  Object.entries<Macro>({
    all: quantifier(false),
    exists: quantifier(true),
    exists_one: existsOne,
    filter: {
      most: 1,
      compile: ({ each, first, variable }, { name }) => collecting(each, first, variable, name),
    },
    map: {
      most: 2,
      compile: ({ each, first, second }, { name }) =>
        collecting(each, second && first, second ?? first, name),
    },
  }),
);
