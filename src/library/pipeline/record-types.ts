// The type of a record after each step. A path into a field leaves that field `unknown`.

import type { CONVERSIONS } from "../../route/transforms/options.js";

type Flat<T> = { [Key in keyof T]: T[Key] } & {};
type Without<T, Keys> = { [Key in keyof T as Key extends Keys ? never : Key]: T[Key] };
type IsPath = `${string}.${string}` | `${string}[${string}`;
type Plain<Names> = Exclude<Names, IsPath> & string;
type Root<Name> = Name extends `${infer Head}.${string}`
  ? Root<Head>
  : Name extends `${infer Head}[${string}`
    ? Root<Head>
    : Name;
type Entered<Names> = Exclude<Root<Extract<Names, IsPath>>, ""> & string;
type With<T, Fields, Names> = Flat<
  Without<T, keyof Fields | Entered<Names>> & Fields & { [Key in Entered<Names>]: unknown }
>;

/** One of the record's fields, or a path into one. */
export type Field<T> = (keyof T & string) | `${keyof T & string}${"." | "["}${string}` | `[${string}`;
/** A mapping from fields, in which a key that is none is an error. */
export type ByField<T, Given, Value> = { [Key in keyof Given]: Key extends Field<T> ? Value : never };

export type Expression = { readonly sql: string } | { readonly cel: string };
export type FieldValue =
  Expression | { readonly value: unknown } | string | number | boolean | null | readonly unknown[];
type ValueOf<Given> = Given extends Expression
  ? unknown
  : Given extends { readonly value: infer Value }
    ? Value
    : Given;

export type Conversion = keyof typeof CONVERSIONS;
/** As JSON has them. A number past 2^53 comes as an ExactNumber. */
type Converted<Name, Was> = Name extends readonly [infer First, ...infer Rest]
  ? Converted<Rest, Converted<First, Was>>
  : Name extends readonly []
    ? Was
    : Name extends "empty_to_null"
      ? Was | null
      :
          | (unknown extends Was ? null | undefined : Extract<Was, null | undefined>)
          | (Name extends "integer" | "number" | "float"
              ? number
              : Name extends "boolean"
                ? boolean
                : Name extends "list"
                  ? unknown[]
                  : string);

type At<T, Key> = Key extends keyof T ? T[Key] : unknown;

export type Renamed<T, Names> = With<
  Without<T, keyof Names>,
  { -readonly [Key in Plain<keyof Names> & keyof Names as Plain<Names[Key]>]: At<T, Key> } & {
    [Key in Extract<keyof Names, IsPath> as Plain<Names[Key]>]: unknown;
  },
  keyof Names | Names[keyof Names]
>;
export type Added<T, Given> = With<T, { [Key in Plain<keyof Given>]: ValueOf<At<Given, Key>> }, keyof Given>;
export type Defaulted<T, Given> = With<
  T,
  {
    [Key in Plain<keyof Given>]:
      | (Key extends keyof T ? NonNullable<T[Key]> : never)
      | ValueOf<At<Given, Key>>;
  },
  keyof Given
>;
export type WithConversions<T, Given> = With<
  T,
  { [Key in Plain<keyof Given>]: Converted<At<Given, Key>, At<T, Key>> },
  keyof Given
>;
export type Selected<T, Names> = With<Pick<T, Plain<Names> & keyof T>, unknown, Names>;
export type Dropped<T, Names> = With<Without<T, Names>, unknown, Names>;
