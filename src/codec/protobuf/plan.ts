import type { ProtoField, ProtoMessage, ProtoType } from "../../contract/dialects/protobuf/model.js";
import { WELL_KNOWN_TYPES } from "../../contract/dialects/protobuf/well-known-types.js";
import { enumReader, SCALAR_READERS, type ScalarReader, WIRE } from "./scalars.js";

const INTEGERS = ["int32", "int64", "uint32", "uint64"];
/** The same bytes on the wire and another kind of value, where a consumer sees the contract's kind. */
const READ_AS: Readonly<Record<string, readonly string[]>> = {
  string: ["bytes"],
  bytes: ["string"],
  enum: INTEGERS,
  bool: INTEGERS,
};

/** How to read one message type. */
export interface Plan {
  readonly fields: FieldPlan[];
  readonly byNumber: Map<number, FieldPlan>;
  /** Set for a well-known type. */
  readonly convert: ((fields: Readonly<Record<string, unknown>>) => unknown) | undefined;
}

export interface FieldPlan {
  /** Its place among the plan's fields. */
  readonly index: number;
  readonly name: string;
  readonly label: ProtoField["label"];
  readonly wire: number;
  /** One of these is set. A map's message is its entry. */
  readonly scalar: ScalarReader | undefined;
  readonly message: Plan | undefined;
  /** The places of the other fields of its oneof. */
  readonly rivals: readonly number[];
}

type Pair = readonly [written: ProtoField, expected: ProtoField | undefined];

/**
 * The writer's types read the bytes. Given the contract's message, fields are matched by number, as on the
 * wire: each goes by the contract's name, and one that the writer lacks is at the contract's default.
 */
export function planFor(writer: ProtoMessage, contract: ProtoMessage | undefined): Plan {
  const plans = new Map<ProtoMessage, Map<ProtoMessage | undefined, Plan>>();

  function planOf(written: ProtoMessage, expected: ProtoMessage | undefined): Plan {
    const byExpected = plans.get(written) ?? new Map<ProtoMessage | undefined, Plan>();
    const known = byExpected.get(expected);
    if (known) return known;
    const convert = WELL_KNOWN_TYPES.get(written.name)?.read;
    const plan: Plan = { fields: [], byNumber: new Map(), convert };
    plans.set(written, byExpected.set(expected, plan));
    return fill(plan, pairsOf(written.fields, convert ? [] : (expected?.fields ?? [])));
  }

  function fill(plan: Plan, pairs: readonly Pair[]): Plan {
    for (const [index, [written, expected]] of pairs.entries()) {
      const { oneof } = written;
      const rivals = oneof
        ? pairs.flatMap(([other], at) => (other.oneof === oneof && at !== index ? at : []))
        : [];
      const content = written.key ? entryOf(written, expected) : contentOf(written.type, expected?.type);
      const wire = written.group ? WIRE.groupStart : (content.scalar?.wire ?? WIRE.delimited);
      const name = expected?.name ?? written.name;
      const field = { index, name, label: labelOf(written, expected), wire, ...content, rivals };
      plan.fields.push(field);
      plan.byNumber.set(written.number, field);
    }
    return plan;
  }

  function contentOf(
    written: ProtoType,
    expected: ProtoType | undefined,
  ): Pick<FieldPlan, "scalar" | "message"> {
    if (written.kind === "message") {
      return {
        scalar: undefined,
        message: planOf(written, expected?.kind === "message" ? expected : undefined),
      };
    }
    if (
      expected &&
      expected.kind !== "message" &&
      expected.kind !== "enum" &&
      READ_AS[written.kind]?.includes(expected.kind)
    ) {
      return { scalar: SCALAR_READERS[expected.kind], message: undefined };
    }
    const scalar =
      written.kind === "enum"
        ? enumReader(written, expected?.kind === "enum" ? expected : undefined)
        : SCALAR_READERS[written.kind];
    return { scalar, message: undefined };
  }

  function entryOf(
    written: ProtoField,
    expected: ProtoField | undefined,
  ): Pick<FieldPlan, "scalar" | "message"> {
    const part = { ...written, label: "implicit", key: undefined, group: false } as const;
    const key: ProtoField = { ...part, name: "key", number: 1, type: { kind: written.key ?? "string" } };
    const value: ProtoField = { ...part, name: "value", number: 2 };
    const pairs: Pair[] = [
      [key, undefined],
      [value, expected && { ...value, type: expected.type }],
    ];
    return {
      scalar: undefined,
      message: fill({ fields: [], byNumber: new Map(), convert: undefined }, pairs),
    };
  }

  return planOf(writer, contract);
}

function pairsOf(written: readonly ProtoField[], expected: readonly ProtoField[]): Pair[] {
  const byNumber = new Map(expected.map((field) => [field.number, field]));
  const taken = new Set(expected.map(({ name }) => name));
  const pairs = written.map((field): Pair => {
    const match = byNumber.get(field.number);
    byNumber.delete(field.number);
    // Under another number it is another field, and must not pass for the contract's.
    return !match && taken.has(field.name)
      ? [{ ...field, name: `${field.name}#${field.number}` }, undefined]
      : [field, match];
  });
  return [...pairs, ...[...byNumber.values()].map((field): Pair => [{ ...field, oneof: undefined }, field])];
}

/** Whether an unset field is absent or at its default is for the reader to say. */
function labelOf(written: ProtoField, expected: ProtoField | undefined): ProtoField["label"] {
  const isSingle = ({ label }: ProtoField): boolean => label !== "repeated" && label !== "map";
  return expected && isSingle(written) && isSingle(expected) ? expected.label : written.label;
}
