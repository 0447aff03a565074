import type { SchemaElement } from "hyparquet-writer";
import { isJsonObject } from "../../value/json-object.js";
import type { JsonType, Shape } from "../../value/shape.js";
import { fieldsNamed } from "../csv/columns.js";
import { BOOLEANS, isStorableName, JSON_TEXT, Numbers, type ScalarSurvey, Strings } from "./scalar-types.js";

const MAX_NESTING = 16;
/** Keys that are data would otherwise give each record a column of its own. */
const MOST_MEMBERS = 200;

type Kind = Exclude<JsonType, "null" | "integer"> | "mixed";

/** What the fields of one table share: how many more may be made inside its columns. */
export interface Room {
  left: number;
}

export interface FieldPlan {
  /** The field's own, then those inside it. */
  readonly elements: SchemaElement[];
  /** It, or a field inside it, is JSON text because its values have no one type. */
  readonly isMixed: boolean;
  store(value: unknown): unknown;
}

function kindOf(value: unknown): Kind {
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "boolean";
  if (Array.isArray(value)) return "array";
  return isJsonObject(value) ? "object" : "number";
}

/** One place in the records: what its contracts declare, widened by each value that it is shown. */
export class Field {
  readonly #shapes: readonly Shape[];
  /** The shapes of each place that holds it. */
  readonly #above: readonly (readonly Shape[])[];
  readonly #room: Room;
  readonly #members = new Map<string, Field>();
  #kind: Kind | undefined;
  #scalars: ScalarSurvey | undefined;
  #item: Field | undefined;
  /** It is JSON text whatever it holds, as the contract leaves it open or it would nest without end. */
  #isOpen = false;

  constructor(shapes: readonly Shape[], room: Room, above: readonly (readonly Shape[])[] = []) {
    this.#shapes = shapes;
    this.#above = above;
    this.#room = room;
    const types = shapes.flatMap(({ types = [] }) => types).filter((type) => type !== "null");
    const [kind, ...others] = new Set(types.map((type) => (type === "integer" ? "number" : type)));
    const isRecursive = above.some((outer) => outer.some((shape) => shapes.includes(shape)));
    const isMap = kind === "object" && shapes.every(({ fieldNames }) => fieldNames.length === 0);
    if (others.length > 0 || isMap || (isRecursive && (kind === "object" || kind === "array")))
      this.#isOpen = true;
    else if (kind) this.#become(kind);
  }

  add(value: unknown): void {
    if (value === null || this.#isOpen) return;
    const kind = kindOf(value);
    if (this.#kind === undefined) this.#become(kind);
    if (this.#kind !== kind) this.#kind = "mixed";
    else if (Array.isArray(value)) for (const item of value) this.#item?.add(item);
    else if (this.#scalars) this.#scalars.add(value as never);
    else for (const [name, member] of Object.entries(value as object)) this.#member(name)?.add(member);
  }

  plan(name: string): FieldPlan {
    const own = { name, repetition_type: "OPTIONAL" } as const;
    if (!this.#isOpen && this.#kind === "array" && this.#item) {
      const { elements, isMixed, store } = this.#item.plan("element");
      return {
        elements: [
          { ...own, num_children: 1, converted_type: "LIST", logical_type: { type: "LIST" } },
          { name: "list", repetition_type: "REPEATED", num_children: 1 },
          ...elements,
        ],
        isMixed,
        store: (items) => (items as unknown[] | null)?.map(store) ?? null,
      };
    }
    if (!this.#isOpen && this.#kind === "object" && this.#members.size > 0) {
      const members = [...this.#members].map(([key, field]) => ({ key, ...field.plan(key) }));
      return {
        elements: [{ ...own, num_children: members.length }, ...members.flatMap(({ elements }) => elements)],
        isMixed: members.some(({ isMixed }) => isMixed),
        store(object) {
          if (object === null) return null;
          // With no prototype, `__proto__` is a key like any other.
          const stored: Record<string, unknown> = Object.create(null);
          for (const { key, store } of members) stored[key] = store(memberOf(object as object, key));
          return stored;
        },
      };
    }
    const survey = this.#kind === undefined ? new Strings(undefined) : this.#scalars;
    const type = this.#isOpen || this.#kind === "mixed" ? undefined : survey?.type;
    const { element, store } = type ?? JSON_TEXT;
    return {
      elements: [{ ...own, ...element }],
      isMixed: !this.#isOpen && this.#kind !== "object" && type === undefined,
      store: (value) => (value === null ? null : store(value as never)),
    };
  }

  #become(kind: Kind): void {
    const shapes = this.#shapes;
    const [format, ...others] = new Set(shapes.map((shape) => shape.format));
    this.#kind = kind;
    if (kind === "boolean") this.#scalars = BOOLEANS;
    else if (kind === "number")
      this.#scalars = new Numbers(shapes.some(({ types }) => types?.includes("number")));
    else if (kind === "string") this.#scalars = new Strings(others.length === 0 ? format : undefined);
    else if (kind === "array") this.#item = this.#inner(shapes.flatMap((shape) => shape.item() ?? []));
    else for (const { fieldNames } of shapes) for (const name of fieldNames) this.#member(name);
  }

  #member(name: string): Field | undefined {
    const known = this.#members.get(name);
    if (known) return known;
    this.#isOpen ||= this.#members.size >= MOST_MEMBERS || !isStorableName(name);
    const member = this.#inner(fieldsNamed(this.#shapes, name));
    if (member) this.#members.set(name, member);
    return member;
  }

  #inner(shapes: readonly Shape[]): Field | undefined {
    this.#isOpen ||= this.#above.length >= MAX_NESTING || this.#room.left-- <= 0;
    return this.#isOpen ? undefined : new Field(shapes, this.#room, [...this.#above, this.#shapes]);
  }
}

export const memberOf = (object: object, key: string): unknown =>
  Object.hasOwn(object, key) ? Reflect.get(object, key) : null;
