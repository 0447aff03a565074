import { allowsType, commonTypes, eitherTypes } from "../../enforcer/schema/types.js";
import type { Keywords, Model, Schema } from "./model.js";
import { type Types, typesOfValues } from "./types.js";

/** A schema, and the definitions that it lies in. A reference to one of those is recursion. */
export interface Placed<S extends Schema = Schema> {
  readonly schema: S;
  readonly inside: readonly string[];
}

export interface Flat {
  /** All hold for a value that is not null. None has `allOf`, and a `$ref` is left only where it recurs. */
  readonly parts: readonly Placed<Keywords>[];
  /** These alone say whether null passes. */
  readonly types: Types;
}

export const rootOf = ({ root }: Model): Placed => ({ schema: { $ref: root }, inside: [] });

/** For a target without references: opens `$ref`, `allOf` and a union that only adds null. */
export function flatten(model: Model, all: readonly Placed[]): Flat {
  // A definition that many ways lead to is opened once, or a few lines could take exponential time.
  const opened = new Map<string, Types>();

  function together(flats: readonly Flat[]): Flat {
    return {
      parts: flats.flatMap(({ parts }) => parts),
      types: commonTypes(flats.map(({ types }) => types)),
    };
  }

  function open({ schema, inside }: Placed): Flat {
    if (typeof schema === "boolean") return { parts: [], types: schema ? undefined : [] };
    const { allOf = [], ...own } = schema;
    const flats = allOf.map((part) => open({ schema: part, inside }));
    const { $ref } = own;
    if ($ref !== undefined && !inside.includes($ref)) {
      delete own.$ref;
      const target = opened.has($ref)
        ? { parts: [], types: opened.get($ref) }
        : open({ schema: model.definitions.get($ref) ?? true, inside: [...inside, $ref] });
      opened.set($ref, target.types);
      flats.push(target);
    }
    for (const keyword of ["anyOf", "oneOf"] as const) {
      const [other, ...more] = own[keyword]?.filter((branch) => !isNull(branch)) ?? [];
      if (own[keyword]?.length !== 2 || other === undefined || more.length > 0) continue;
      const { parts, types } = open({ schema: other, inside });
      // Under oneOf, a null that both branches take fails.
      if (keyword === "anyOf" || !allowsType(types, "null")) delete own[keyword];
      flats.push({ parts, types: eitherTypes([types, ["null"]]) });
    }
    const types = commonTypes([own.type, own.enum && typesOfValues(own.enum)]);
    return together([{ parts: [{ schema: own, inside }], types }, ...flats]);
  }

  return together(all.map(open));
}

/** The schemas that the parts give to one key. */
export const membersOf = ({ parts }: Flat, key: string): Placed[] =>
  parts.flatMap(({ schema, inside }) => {
    const member = schema.properties?.get(key);
    return member === undefined ? [] : { schema: member, inside };
  });

function isNull(schema: Schema): boolean {
  if (typeof schema === "boolean") return false;
  const { at, notes, type, ...rest } = schema;
  return type?.length === 1 && type[0] === "null" && Object.keys(rest).length === 0;
}
