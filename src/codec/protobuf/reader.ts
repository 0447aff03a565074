import type { ProtoMessage } from "../../contract/dialects/protobuf/model.js";
import { setOwn } from "../../value/json-object.js";
import type { Cursor, ReadValue } from "../binary-cursor.js";
import { type FieldPlan, type Plan, planFor } from "./plan.js";
import { WIRE } from "./scalars.js";

/** A message's fields by their place in its plan. It stays open, as a message that comes twice is merged. */
type Slots = unknown[];

const MAX_TAG = 2 ** 32 - 1;
const NOT_A_GROUP = 0;

export function protobufReader(writer: ProtoMessage, contract?: ProtoMessage): ReadValue {
  const plan = planFor(writer, contract);
  return (cursor) => messageValue(plan, readFields(cursor, plan, [], NOT_A_GROUP));
}

/** Reads to the cursor's end, or to the end of the group with the given number. */
function readFields(cursor: Cursor, plan: Plan | undefined, slots: Slots, group: number): Slots {
  cursor.enter(plan?.fields.length ?? 0);
  while (group !== NOT_A_GROUP || cursor.at < cursor.end) {
    const { at } = cursor;
    const tag = cursor.varint();
    if (typeof tag !== "number" || tag < 8 || tag > MAX_TAG) cursor.fail("a field has no valid number", at);
    const [number, wire] = [tag >>> 3, tag & 7];
    if (wire === WIRE.groupEnd && number === group) break;
    const field = plan?.byNumber.get(number);
    if (!field) skipField(cursor, number, wire, at);
    else if (wire === field.wire) readField(cursor, field, number, slots);
    else if (wire === WIRE.delimited && field.label === "repeated" && field.scalar) {
      readPacked(cursor, field.scalar.read, listIn(slots, field));
    } else cursor.fail(`field ${number} (${field.name}) is not of its type`, at);
  }
  cursor.leave();
  return slots;
}

function readField(cursor: Cursor, field: FieldPlan, number: number, slots: Slots): void {
  const { index, label, scalar, message } = field;
  const isList = label === "repeated" || label === "map";
  let value: unknown;
  if (scalar) value = scalar.read(cursor);
  else {
    const inner = isList ? [] : ((slots[index] as Slots | undefined) ?? []);
    if (field.wire === WIRE.groupStart) readFields(cursor, message, inner, number);
    else {
      const outerEnd = narrow(cursor);
      readFields(cursor, message, inner, NOT_A_GROUP);
      cursor.end = outerEnd;
    }
    value = isList ? messageValue(message as Plan, inner) : inner;
  }
  if (isList) listIn(slots, field).push(value);
  else slots[index] = value;
  for (const rival of field.rivals) slots[rival] = undefined;
}

function readPacked(cursor: Cursor, read: ReadValue, list: unknown[]): void {
  const outerEnd = narrow(cursor);
  while (cursor.at < cursor.end) list.push(read(cursor));
  cursor.end = outerEnd;
}

/** Reads a length and confines the cursor to that many bytes. Gives the end that it had. */
function narrow(cursor: Cursor): number {
  const { end } = cursor;
  const start = cursor.skip(cursor.varint());
  cursor.end = cursor.at;
  cursor.at = start;
  return end;
}

function skipField(cursor: Cursor, number: number, wire: number, at: number): void {
  if (wire === WIRE.varint) cursor.varint();
  else if (wire === WIRE.fixed64) cursor.skip(8);
  else if (wire === WIRE.fixed32) cursor.skip(4);
  else if (wire === WIRE.delimited) cursor.skip(cursor.varint());
  else if (wire === WIRE.groupStart) readFields(cursor, undefined, [], number);
  else cursor.fail(`field ${number} has no valid wire type`, at);
}

function listIn(slots: Slots, { index }: FieldPlan): unknown[] {
  slots[index] ??= [];
  return slots[index] as unknown[];
}

function messageValue({ fields, convert }: Plan, slots: Slots): unknown {
  const object = {};
  for (const field of fields) {
    const value = fieldValue(field, slots[field.index]);
    if (value !== undefined) setOwn(object, field.name, value);
  }
  const converted = convert?.(object);
  return converted === undefined ? object : converted;
}

function fieldValue({ label, scalar, message }: FieldPlan, slot: unknown): unknown {
  if (label === "repeated") return slot ?? [];
  if (label === "map") {
    const entries = {};
    for (const { key, value } of (slot ?? []) as { key: unknown; value?: unknown }[]) {
      // An entry may leave out a message that is empty.
      setOwn(
        entries,
        String(key),
        value === undefined ? messageValue(message?.fields[1]?.message as Plan, []) : value,
      );
    }
    return entries;
  }
  if (slot === undefined) return label === "implicit" ? scalar?.zero : undefined;
  return message ? messageValue(message, slot as Slots) : slot;
}
