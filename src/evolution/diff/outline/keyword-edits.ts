import type { SchemaNode, Settings } from "../../../enforcer/schema/node.js";
import { commonTypes, eitherTypes, typesOf } from "../../../enforcer/schema/types.js";
import { describeValue } from "../../../value/describe.js";
import { stringifyJson } from "../../../value/stringify.js";
import { quote } from "../../../value/text.js";
import { both } from "../version.js";
import { ANY_CODE, changed, type Edit } from "./edit.js";
import type { Place } from "./place.js";

const MOST_VALUES = 8;

type Draft = Omit<Edit, "path">;
/** A keyword's value in words; nothing where a schema lacks it. */
type Reading = (settings: Partial<Settings>) => string | readonly string[] | undefined | false;

const NUMERIC = [
  ...["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf", "minLength", "maxLength"],
  ...["minItems", "maxItems", "minContains", "maxContains", "minProperties", "maxProperties"],
] as const;

const closed = (node: SchemaNode | undefined) => node?.rejectsAll === true && "false";

const KEYWORDS: readonly (readonly [name: string, read: Reading, codes?: readonly string[]])[] = [
  ...NUMERIC.map(
    (name) =>
      [name, (settings: Partial<Settings>) => (Reflect.get(settings, name) as unknown)?.toString()] as const,
  ),
  ["pattern", ({ pattern }) => pattern && quote(pattern.source)],
  ["format", ({ format }) => format?.asserted && quote(format.name)],
  ["uniqueItems", ({ uniqueItems }) => uniqueItems && "true"],
  ["additionalProperties", (settings) => closed(settings.additionalProperties), ["unexpected_key"]],
  ["unevaluatedProperties", (settings) => closed(settings.unevaluatedProperties), ["unexpected_key"]],
  [
    "dependentRequired",
    ({ dependentRequired: keys }) => keys && describeValue(Object.fromEntries(keys)),
    ["required"],
  ],
  ["validation", ({ validations }) => validations?.map(({ expected }) => quote(expected)), [ANY_CODE]],
  ["coercion", ({ coercion }) => coercion?.map(({ name }) => quote(name)).join(" then "), [ANY_CODE]],
  ["default", (settings) => settings.default && describeValue(settings.default.value), [ANY_CODE]],
  ["pii", ({ pii }) => pii && "true", []],
  ["concept", ({ concept }) => concept && quote(concept.concept), []],
  ["unit", ({ concept, unit = concept?.unit }) => unit && quote(unit), []],
  ["deprecated", ({ deprecated }) => deprecated && "true", []],
  ["sunset", ({ sunset }) => sunset, []],
  ["replaced_by", (settings) => settings.replaced_by && quote(settings.replaced_by), []],
];

/** How the keywords at one place differ. */
export function keywordEdits(place: Place): Draft[] {
  const types = both((side) => {
    const { plain } = place.given[side];
    const each = plain.map((node) => typesOf(node));
    // Several schemas are the same field in several branches, or the parts of an allOf.
    const all = each.length === 0 ? undefined : (eitherTypes(each) ?? commonTypes(each));
    return all?.length === 0 ? "nothing" : (all?.toSorted().join(" | ") ?? "any");
  });
  const edits = [
    { codes: ["type", "false", "anyOf", "oneOf"], text: changed("type", types.older, types.newer) },
    { codes: ["enum", "const"], text: valuesChange(place) },
    ...KEYWORDS.map(([name, read, codes = [name]]) => {
      const { older, newer } = both((side) => {
        const said = place.schemas[side].plain.flatMap(({ settings }) => read(settings) || []);
        return [...new Set(said)].sort().join(", ") || undefined;
      });
      return { codes, text: changed(name, older, newer) };
    }),
  ];
  return edits.flatMap(({ codes, text }) => (text === undefined ? [] : [{ codes, text }]));
}

function valuesChange(place: Place): string | undefined {
  const { older, newer } = both((side) =>
    place.schemas[side].plain.flatMap(({ settings }) =>
      settings.const ? [settings.const.value] : (settings.enum ?? []),
    ),
  );
  if (older.length === 0) return newer.length === 0 ? undefined : `limited to ${listed(newer)}`;
  return newer.length === 0 ? `no longer limited to ${listed(older)}` : gainsAndLosses(older, newer);
}

export function gainsAndLosses(older: readonly unknown[], newer: readonly unknown[]): string | undefined {
  const without = (values: readonly unknown[], others: readonly unknown[]) => {
    const texts = new Set(others.map(stringifyJson));
    return values.filter((value) => !texts.has(stringifyJson(value)));
  };
  const [lost, gained] = [without(older, newer), without(newer, older)];
  const parts = [
    lost.length > 0 && `no longer allows ${listed(lost)}`,
    gained.length > 0 && `now allows ${listed(gained)}`,
  ];
  return parts.filter(Boolean).join(", and ") || undefined;
}

function listed(values: readonly unknown[]): string {
  const texts = [...new Set(values.map(describeValue))];
  const more = texts.length > MOST_VALUES ? ` and ${texts.length - MOST_VALUES} more` : "";
  return texts.slice(0, MOST_VALUES).join(", ") + more;
}
