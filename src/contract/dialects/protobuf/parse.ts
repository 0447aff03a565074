import type * as Protobuf from "protobufjs";
import { didYouMean } from "../../../errors/suggest.js";
import { type ProtobufSchema, WireSchemaError } from "../../wire-schema.js";
import { link, messagesIn, type ProtoSource, protobufjs } from "./link.js";
import type { ProtoField, ProtoMessage, ProtoType, Scalar } from "./model.js";

/** A .proto file, read together with its imports. */
export class ProtoFile {
  readonly #outermost: readonly Protobuf.Type[];
  readonly #built = new Map<Protobuf.Type, ProtoMessage>();

  /** Throws a WireSchemaError. */
  constructor(source: ProtoSource) {
    this.#outermost = link(source);
  }

  /** The top-level messages that are not a part of another: the ones that a file is there to define. */
  get mainMessages(): ProtoMessage[] {
    const parts = new Set(
      this.#outermost.flatMap((holder) =>
        withNested(holder)
          .flatMap((type) => type.fieldsArray.map((field) => field.resolvedType))
          .filter((type) => type !== holder),
      ),
    );
    const main = this.#outermost.filter((type) => !parts.has(type));
    return (main.length > 0 ? main : this.#outermost).map((type) => this.#messageOf(type));
  }

  /** By its full name, or by the end of it. Throws a WireSchemaError. */
  messageNamed(name: string): ProtoMessage {
    const all = this.#outermost.flatMap(withNested);
    const ending = all.filter((type) => type.fullName.endsWith(`.${name}`));
    const found = all.find((type) => nameOf(type) === name) ?? (ending.length === 1 ? ending[0] : undefined);
    if (found) return this.#messageOf(found);
    const hint =
      didYouMean(
        name,
        all.map((type) => type.name),
      ) || ` There are: ${all.map(nameOf).join(", ")}.`;
    throw new WireSchemaError(["message"], `no single message is named ${JSON.stringify(name)}.${hint}`);
  }

  /** As Confluent's framing counts: `[1, 0]` is the first message inside the second. */
  messageAt(indexes: readonly number[]): ProtoMessage | undefined {
    let found: Protobuf.Type | undefined;
    for (const index of indexes) {
      found = (found ? messagesIn(found) : this.#outermost)[index];
      if (!found) return undefined;
    }
    return found && this.#messageOf(found);
  }

  #messageOf(type: Protobuf.Type): ProtoMessage {
    const known = this.#built.get(type);
    if (known) return known;
    const fields: ProtoField[] = [];
    const reserved = type.reserved ?? [];
    const message: ProtoMessage = {
      kind: "message",
      name: nameOf(type),
      doc: type.comment || undefined,
      fields,
      reserved: {
        numbers: reserved.flatMap((range) => (typeof range === "string" ? [] : [range as [number, number]])),
        names: reserved.filter((range) => typeof range === "string"),
      },
    };
    this.#built.set(type, message);
    for (const field of type.fieldsArray) if (!field.declaringField) fields.push(this.#fieldOf(field));
    return message;
  }

  #fieldOf(field: Protobuf.Field): ProtoField {
    const { MapField, Type } = protobufjs();
    // A registry prints a map as the repeated entries that it is on the wire.
    const entry = field.resolvedType instanceof Type && field.resolvedType.getOption("map_entry");
    const { key, value } = entry
      ? (field.resolvedType as Protobuf.Type).fields
      : { key: undefined, value: field };
    const keyType = field instanceof MapField ? field.keyType : key?.type;
    const options = JSON.stringify(field.parsedOptions ?? []);
    const concept = customOption(field, "concept");
    return {
      name: field.name,
      number: field.id,
      label: keyType ? "map" : labelOf(field),
      type: this.#typeOf(value ?? field),
      key: keyType as Scalar | undefined,
      oneof: field.getOption("proto3_optional") ? undefined : field.partOf?.name,
      group: field.delimited,
      doc: field.comment || undefined,
      pii:
        field.getOption("debug_redact") === true || /field_meta\)".*"tags":(\[[^\]]*)?"pii"/i.test(options),
      ...(concept && { concept, unit: customOption(field, "unit") }),
      hasConstraints: /"\((buf\.validate\.field|validate\.rules)\)/.test(options),
    };
  }

  #typeOf({ resolvedType, type }: Protobuf.Field): ProtoType {
    if (!resolvedType) return { kind: type as Scalar };
    if (resolvedType instanceof protobufjs().Type) return this.#messageOf(resolvedType);
    return { kind: "enum", name: nameOf(resolvedType), values: Object.entries(resolvedType.values) };
  }
}

/** A contract's message. Throws a WireSchemaError. */
export function parseProtobuf(schema: Omit<ProtobufSchema, "format">): ProtoMessage {
  return new ProtoFile(schema).messageNamed(schema.message);
}

function labelOf(field: Protobuf.Field): ProtoField["label"] {
  if (field.repeated) return "repeated";
  if (field.required) return "required";
  return field.hasPresence || field.resolvedType instanceof protobufjs().Type ? "optional" : "implicit";
}

const nameOf = ({ fullName }: Protobuf.ReflectionObject): string => fullName.slice(1);
const withNested = (type: Protobuf.Type): Protobuf.Type[] => [type, ...messagesIn(type).flatMap(withNested)];

/** As `(concept)` or `(acme.concept)`, since each team declares the option in a package of its own. */
function customOption({ options = {} }: Protobuf.Field, name: string): string | undefined {
  const [, value] =
    Object.entries(options).find(([key]) => key === `(${name})` || key.endsWith(`.${name})`)) ?? [];
  return typeof value === "string" ? value : undefined;
}
