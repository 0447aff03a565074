import { allowsType } from "../../../enforcer/schema/types.js";
import { isContainer } from "../../../value/json-object.js";
import { jsonEqual } from "../../../value/json-value.js";
import { childPath, ROOT_PATH } from "../../../value/path.js";
import type { JsonType } from "../../../value/shape.js";
import type { Losses } from "../../losses.js";
import { type Flat, flatten, membersOf, type Placed, rootOf } from "../../model/flatten.js";
import type { Keywords, Model } from "../../model/model.js";
import { KEYWORDS_ON, valuesLeft } from "../../model/types.js";
import { logicalTypeOf, type Take } from "./logical-types.js";

type Json = Record<string, unknown>;

/** References are written out wherever they are used, which a small schema can multiply without end. */
const MOST_PROPERTIES = 5000;
/** Each level takes two of the 256 that a YAML file may have. */
const MOST_LEVELS = 100;
const TYPED = new Set<string>(Object.values(KEYWORDS_ON).flat());
const ALWAYS_EXPRESSED = ["at", "notes", "type", "enum"];

/** Writes a model as ODCS properties. What it leaves out lets more values pass, unless its loss says otherwise. */
export class PropertyWriter {
  readonly #model: Model;
  readonly #losses: Losses;
  #room = MOST_PROPERTIES;
  #level = 0;

  constructor(model: Model, losses: Losses) {
    this.#model = model;
    this.#losses = losses;
  }

  /** The properties of the schema object. */
  root(): Json[] | undefined {
    const flat = flatten(this.#model, [rootOf(this.#model)]);
    if (!jsonEqual(flat.types, ["object"]))
      this.#losses.add("messages other than objects: only an object passes");
    const { properties, present } = this.#members(flat, ROOT_PATH);
    for (const key of present)
      this.#losses.add("that a field which may be null must be there", childPath(ROOT_PATH, key));
    this.#declareRest(flat, ROOT_PATH, "object", ["properties", "required", "type"], true);
    return properties;
  }

  #property(flat: Flat, at: string, required: boolean): Json {
    const notes = flat.parts.flatMap(({ schema }) => schema.notes ?? []);
    const [type, ...others] = flat.types?.filter((each) => each !== "null") ?? [];
    const sole = others.length === 0 ? type : undefined;
    if (!sole && flat.types) this.#losses.add("a choice among several types, or none", at);

    const taken: string[] = [];
    const take: Take = (keyword) => {
      taken.push(keyword);
      const [first, ...more] = flat.parts.flatMap(({ schema }) => schema[keyword] ?? []);
      if (more.some((other) => !jsonEqual(other, first))) this.#losses.add(`a second ${keyword}`, at);
      return first as Keywords[typeof keyword];
    };
    const logical = sole && logicalTypeOf(sole, take, (what) => this.#losses.add(what, at));
    this.#level++;
    const { properties, present = [] } = sole === "object" ? this.#members(flat, at) : {};
    const items = sole === "array" ? this.#items(flat, at) : undefined;
    this.#level--;
    const options = { ...logical?.logicalTypeOptions, required: present.length > 0 ? present : undefined };
    if (sole) taken.push("properties", "required", "items");
    this.#declareRest(flat, at, sole, taken);
    return {
      ...logical,
      logicalTypeOptions: Object.values(options).some((value) => value !== undefined) ? options : undefined,
      required: required || undefined,
      description: notes.map(({ description }) => description).find(Boolean),
      classification: notes.some(({ pii }) => pii) ? "pii" : undefined,
      quality: this.#validValues(flat, at, sole),
      properties,
      items,
    };
  }

  /** `present` are the keys that must be there, and may be null. */
  #members(flat: Flat, at: string): { properties: Json[] | undefined; present: string[] } {
    const required = new Set(flat.parts.flatMap(({ schema }) => schema.required ?? []));
    const named = flat.parts.flatMap(({ schema }) => [...(schema.properties?.keys() ?? [])]);
    const present: string[] = [];
    const properties = [...new Set([...named, ...required])].map((name) => {
      const place = childPath(at, name);
      const member = this.#flatten(membersOf(flat, name), place);
      const mayBeNull = allowsType(member.types, "null");
      if (required.has(name) && mayBeNull) present.push(name);
      if (!required.has(name) && !mayBeNull)
        this.#losses.add("that a field which may be left out may not be null", place);
      return { name, ...this.#property(member, place, required.has(name) && !mayBeNull) };
    });
    return { properties: properties.length > 0 ? properties : undefined, present };
  }

  #items({ parts }: Flat, at: string): Json | undefined {
    const schemas = parts.flatMap(({ schema, inside }) =>
      schema.items === undefined || schema.prefixItems ? [] : { schema: schema.items, inside },
    );
    if (schemas.length === 0) return undefined;
    const item = this.#flatten(schemas, `${at}[]`);
    return this.#property(item, `${at}[]`, !allowsType(item.types, "null"));
  }

  #flatten(schemas: readonly Placed[], at: string): Flat {
    if (this.#room-- > 0 && this.#level < MOST_LEVELS) return flatten(this.#model, schemas);
    this.#losses.add(`what lies past the first ${MOST_PROPERTIES} properties, or ${MOST_LEVELS} levels`, at);
    return flatten(this.#model, []);
  }

  #validValues({ parts, types }: Flat, at: string, sole: JsonType | undefined): Json[] | undefined {
    const [first, ...others] = parts.flatMap(({ schema }) => (schema.enum ? [schema.enum] : []));
    if (first === undefined) return undefined;
    const validValues = valuesLeft(first, types).filter(
      (value) => value !== null && others.every((list) => list.some((other) => jsonEqual(value, other))),
    );
    // A rule would compare times as instants, and read an array as its items.
    const isTime = parts.some(({ schema }) => schema.format === "date" || schema.format === "date-time");
    if (!validValues.some(isContainer) && !isTime && sole !== "array")
      return [{ metric: "invalidValues", arguments: { validValues }, mustBe: 0 }];
    this.#losses.add("an enum of times, arrays or objects", at);
    return undefined;
  }

  #declareRest(
    { parts }: Flat,
    at: string,
    type: JsonType | undefined,
    taken: readonly string[],
    isRoot = false,
  ): void {
    const own: readonly string[] | undefined =
      type && Reflect.get(KEYWORDS_ON, type === "integer" ? "number" : type);
    for (const { schema } of parts) {
      for (const [keyword, value] of Object.entries(schema)) {
        const isIdle = value === true && keyword === "additionalProperties";
        const isForOthers = type !== undefined && TYPED.has(keyword) && !own?.includes(keyword);
        const isExpressed =
          taken.includes(keyword) || (ALWAYS_EXPRESSED.includes(keyword) && !(isRoot && keyword === "enum"));
        if (!isIdle && !isForOthers && !isExpressed)
          this.#losses.add(keyword === "$ref" ? "recursion" : keyword, at);
      }
    }
  }
}
