import { isContainer } from "../../../value/json-object.js";
import type { JsonType } from "../../../value/shape.js";
import type { Losses } from "../../losses.js";
import type { Keywords, Schema } from "../../model/model.js";
import {
  hasAny,
  KEYWORDS_ON,
  spelledOut,
  type Types,
  typesLeft,
  typesOfValues,
  valuesLeft,
} from "../../model/types.js";
import { holdsBigNumber, list, literal } from "../code.js";
import type { Check } from "./checks.js";
import { arraySchema, objectSchema } from "./containers.js";
import { numberSchema, stringSchema } from "./scalars.js";
import { refine, type Writer } from "./writer.js";

const ANYTHING = "z.unknown()";
const TYPED = Object.values(KEYWORDS_ON).flat();

/** Writes schemas as zod expressions, which give back what they are given: none strips or converts. */
export class Expressions implements Writer {
  readonly losses: Losses;
  readonly used = new Set<Check>();
  readonly #reference: (name: string) => string;

  constructor(losses: Losses, reference: (name: string) => string) {
    this.losses = losses;
    this.#reference = reference;
  }

  readonly call = (check: Check, ...args: string[]): string => {
    this.used.add(check);
    return `${check}(${args.join(", ")})`;
  };

  readonly write = (schema: Schema | undefined, around?: Types): string => {
    if (typeof schema !== "object") return schema === false ? "z.never()" : ANYTHING;
    this.#declareLosses(schema);
    const allowed = typesLeft(schema, around);
    const values = schema.enum && valuesLeft(schema.enum, allowed);
    const types = values ? typesOfValues(values) : allowed;
    const each = (branches: readonly Schema[]) => branches.map((branch) => this.write(branch, types));

    const parts = [
      values && this.#oneOfValues(values),
      (hasAny(schema, TYPED) || (schema.type && !values)) && this.#byType(schema, spelledOut(types)),
      schema.$ref !== undefined && this.#reference(schema.$ref),
      ...each(schema.allOf ?? []),
      schema.anyOf && union("union", each(schema.anyOf)),
      schema.oneOf && union("xor", each(schema.oneOf)),
    ].filter((part) => typeof part === "string");
    let code = parts.reduce((all, part) => this.#joined(all, part), ANYTHING);

    if (schema.not !== undefined) {
      code += refine(this.call("excluding", this.write(schema.not, types)), "Matches what is ruled out");
    }
    if (schema.if !== undefined) {
      code += `.superRefine(${this.call("when", ...each([schema.if, schema.then ?? true, schema.else ?? true]))})`;
    }
    return code;
  };

  #joined(first: string, second: string): string {
    if (first === ANYTHING) return second;
    // Mere refinements go on the first, which keeps its methods, such as `shape`.
    return second.startsWith(ANYTHING)
      ? first + second.slice(ANYTHING.length)
      : this.call("both", first, second);
  }

  #declareLosses(schema: Keywords): void {
    for (const keyword of ["unevaluatedProperties", "unevaluatedItems"] as const) {
      if (keyword in schema && schema[keyword] !== true) this.losses.add(keyword, schema.at);
    }
    if (holdsBigNumber([schema.enum, KEYWORDS_ON.number.map((keyword) => schema[keyword])])) {
      this.losses.add("a number that a double cannot hold: the nearest is used", schema.at);
    }
  }

  #byType(schema: Keywords, types: readonly JsonType[]): string {
    const others = types.filter((type) => type !== "null").map((type) => this.#ofType(type, schema));
    if (!types.includes("null")) return union("union", others);
    return others.length === 0 ? "z.null()" : `${union("union", others)}.nullable()`;
  }

  #ofType(type: JsonType, schema: Keywords): string {
    if (type === "object") return objectSchema(schema, this);
    if (type === "array") return arraySchema(schema, this);
    if (type === "string") return stringSchema(schema, this);
    return type === "boolean" ? "z.boolean()" : numberSchema(schema, type === "integer", this);
  }

  #oneOfValues(values: readonly unknown[]): string {
    if (values.length === 0) return "z.never()";
    const listed = list(values.map(literal));
    if (values.some(isContainer)) {
      const same = `${this.call("canonical", "listed")} === ${this.call("canonical", "value")}`;
      return (
        ANYTHING + refine(`(value) => ${listed}.some((listed) => ${same})`, "Not one of the listed values")
      );
    }
    if (values.length === 1) return `z.literal(${literal(values[0])})`;
    const areWords = values.every((value) => typeof value === "string" && value !== "__proto__");
    return `z.${areWords ? "enum" : "literal"}(${listed})`;
  }
}

function union(kind: "union" | "xor", members: readonly string[]): string {
  return members.length > 1 ? `z.${kind}(${list(members)})` : (members[0] ?? "z.never()");
}
