import { FORMATS } from "../../../enforcer/formats/index.js";
import { isNumeric, parseNumber } from "../../../value/exact-number.js";
import type { JsonType } from "../../../value/shape.js";
import type { Keywords, Schema } from "../../model/model.js";
import type { Kind, Sized, Term } from "../logic/term.js";
import type { Terms } from "../logic/terms.js";
import { unevaluated } from "./unevaluated.js";

export interface Translation {
  readonly terms: Terms;
  /** The schemas whose `unevaluated` keywords are being translated. */
  readonly open: Set<Keywords>;
  reference(name: string): Term;
  definition(name: string): Schema;
  /** A user's own formats and validations. */
  extensions(schema: Keywords): Term[];
}

const INTEGER_BITS: Readonly<Record<string, bigint>> = {
  int32: 32n,
  int64: 64n,
  "timestamp-millis": 64n,
  "timestamp-micros": 64n,
};

export const kindsOf = (type: JsonType): Kind[] => (type === "number" ? ["integer", "fraction"] : [type]);

/** What a schema demands of a value. */
export function termOf(schema: Schema, translation: Translation): Term {
  const { terms } = translation;
  if (typeof schema === "boolean") return terms.constant(schema);
  const of = (inner: Schema | undefined): Term => termOf(inner ?? true, translation);
  return terms.all([
    schema.type ? terms.kind(...schema.type.flatMap(kindsOf)) : terms.true,
    schema.enum ? terms.among(schema.enum) : terms.true,
    schema.$ref === undefined ? terms.true : translation.reference(schema.$ref),
    ...ofScalars(schema, terms),
    ...ofArrays(schema, terms, of),
    ...ofObjects(schema, terms, of),
    ...(schema.allOf ?? []).map(of),
    schema.anyOf ? terms.any(schema.anyOf.map(of)) : terms.true,
    schema.oneOf ? exactlyOne(schema.oneOf.map(of), terms) : terms.true,
    terms.not(of(schema.not ?? false)),
    schema.if === undefined ? terms.true : terms.choose(of(schema.if), of(schema.then), of(schema.else)),
    unevaluated(schema, translation, of),
    ...translation.extensions(schema),
  ]);
}

function exactlyOne(branches: readonly Term[], terms: Terms): Term {
  const pairs = branches.map((branch, index) => terms.and(branch, terms.any(branches.slice(index + 1))));
  return terms.and(terms.any(branches), terms.not(terms.any(pairs)));
}

function sized(on: Sized, least: number | undefined, most: number | undefined, terms: Terms): Term {
  const long = terms.implies(terms.kind(on), terms.size(on, least ?? 0));
  return most === undefined ? long : terms.and(long, terms.not(terms.size(on, most + 1)));
}

function ofScalars(schema: Keywords, terms: Terms): Term[] {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf, pattern, format } = schema;
  const ofNumbers = (term: Term) => terms.implies(terms.number, term);
  return [
    minimum === undefined ? terms.true : ofNumbers(terms.above(minimum, true)),
    exclusiveMinimum === undefined ? terms.true : ofNumbers(terms.above(exclusiveMinimum, false)),
    maximum === undefined ? terms.true : terms.not(terms.above(maximum, false)),
    exclusiveMaximum === undefined ? terms.true : terms.not(terms.above(exclusiveMaximum, true)),
    multipleOf === undefined ? terms.true : ofNumbers(terms.multiple(multipleOf)),
    sized("string", schema.minLength, schema.maxLength, terms),
    pattern === undefined ? terms.true : terms.implies(terms.kind("string"), terms.matches(pattern)),
    format === undefined ? terms.true : ofFormat(format, terms),
  ];
}

function ofFormat(name: string, terms: Terms): Term {
  const format = FORMATS[name];
  if (!format || name === "binary" || name === "password") return terms.true;
  if (format.type === "string") return terms.implies(terms.kind("string"), terms.format(name, format.test));
  const below = (limit: bigint, orEqual: boolean) => terms.not(terms.above(limit, !orEqual));
  const bits = INTEGER_BITS[name];
  if (bits !== undefined) {
    const limit = 2n ** (bits - 1n);
    return terms.implies(
      terms.number,
      terms.and(terms.kind("integer"), terms.above(-limit, true), below(limit, false)),
    );
  }
  // Rounding decides the last few digits before an overflow, so only the ends are known.
  const [safe, unsafe] = name === "float" ? ["3.4e38", "3.5e38"] : ["1.7e308", "1.8e308"];
  const within = (limit: string) =>
    terms.and(terms.above(parseNumber(`-${limit}`), true), terms.not(terms.above(parseNumber(limit), false)));
  const fits = terms.opaque(`format ${name}`, { test: (value) => isNumeric(value) && format.test(value) });
  return terms.implies(terms.number, terms.and(within(unsafe), terms.or(within(safe), fits)));
}

function ofArrays(schema: Keywords, terms: Terms, of: (inner: Schema | undefined) => Term): Term[] {
  const { prefixItems = [], contains, minContains = 1, maxContains } = schema;
  const matching = (least: number) => terms.some(0, least, of(contains));
  return [
    sized("array", schema.minItems, schema.maxItems, terms),
    schema.uniqueItems ? terms.not(terms.repeats) : terms.true,
    ...prefixItems.map((item, index) => terms.not(terms.item(index, terms.not(of(item))))),
    terms.everyItem(prefixItems.length, of(schema.items)),
    contains === undefined ? terms.true : terms.implies(terms.kind("array"), matching(minContains)),
    contains === undefined || maxContains === undefined ? terms.true : terms.not(matching(maxContains + 1)),
  ];
}

function ofObjects(schema: Keywords, terms: Terms, of: (inner: Schema | undefined) => Term): Term[] {
  const { required = [], additionalProperties } = schema;
  const [properties, patterns] = [[...(schema.properties ?? [])], [...(schema.patternProperties ?? [])]];
  const declared = () =>
    terms.or(
      terms.among(properties.map(([key]) => key)),
      ...patterns.map(([source]) => terms.matches(source)),
    );
  return [
    ...required.map((key) => terms.implies(terms.kind("object"), terms.field(key))),
    ...properties.map(([key, member]) => terms.ifField(key, of(member))),
    ...patterns.map(([source, member]) => terms.everyEntry(terms.matches(source), of(member))),
    additionalProperties === undefined
      ? terms.true
      : terms.everyEntry(terms.not(declared()), of(additionalProperties)),
    terms.not(terms.entry(terms.not(of(schema.propertyNames)), terms.true)),
    sized("object", schema.minProperties, schema.maxProperties, terms),
    ...[...(schema.dependentRequired ?? [])].flatMap(([key, keys]) =>
      keys.map((other) => terms.implies(terms.field(key), terms.field(other))),
    ),
    ...[...(schema.dependentSchemas ?? [])].map(([key, inner]) => terms.implies(terms.field(key), of(inner))),
  ];
}
