// A part as its form shows it, and the text that a filled form makes. Only what was changed is rewritten.

import { isMap, isNode, isScalar, isSeq, Pair, type YAMLMap, YAMLSeq } from "yaml";
import type { Field, Filled, Form, Row, Rows } from "../forms.js";
import { keyOf, noteOf, type Place, pairAt, read } from "./blocks.js";
import { editPair, inBlocks, withNote, without } from "./splice.js";
import { flowMap, flowText, nodeOf, shownAs, textNode } from "./values.js";

const addressPair = (value: unknown) =>
  isMap(value) ? value.items.find(({ key }) => keyOf(key) === "address") : undefined;

/** The pair that holds a field's value. An address has a short form and a long one, which gains it if it has none. */
function holderOf(pair: Pair, { isAddress }: Field): Pair {
  if (!isAddress || !isMap(pair.value)) return pair;
  if (!addressPair(pair.value)) pair.value.items.unshift(new Pair(textNode("address")));
  return addressPair(pair.value) as Pair;
}

/** A form has no rows for an alias, or for a value of another shape, and must not write over what it did not show. */
function refuseUnless(isShown: boolean, value: unknown): void {
  if (!isShown && flowText(value) !== "") throw new Error("the form does not show this value");
}

const takesAddress = (fields: readonly Field[]) => fields.some(({ isAddress }) => isAddress);

function rowsIn(value: unknown, { values }: Rows, hasAddress: boolean): Row[] {
  if (values === "none")
    return isSeq(value)
      ? value.items.map((item, origin) => ({
          origin,
          key: shownAs(item, "text").text,
          kind: "text",
          text: "",
        }))
      : [];
  return (isMap(value) ? value.items : [])
    .map((pair, origin) => ({ origin, key: keyOf(pair.key), ...shownAs(pair.value, values) }))
    .filter(({ key }) => !hasAddress || key !== "address");
}

function fieldIn(root: YAMLMap, place: Place, field: Field) {
  const value = pairAt(root, field.key ?? place)?.value;
  return shownAs(field.isAddress && isMap(value) ? addressPair(value)?.value : value, "text");
}

export function readForm(text: string, place: Place, { fields, rows }: Form): Filled {
  const { root, blocks } = read(text);
  const block = blocks.get(place);
  return {
    note: block ? noteOf(text, block) : "",
    fields: fields.map((field) => fieldIn(root, place, field)),
    rows: rows ? rowsIn(pairAt(root, rows.key ?? place)?.value, rows, takesAddress(fields)) : [],
  };
}

function writeList(pair: Pair, rows: readonly Row[], was: readonly Row[]): void {
  refuseUnless(isSeq(pair.value), pair.value);
  const list = isSeq(pair.value) ? pair.value : Object.assign(new YAMLSeq(), { flow: true });
  const old = list.items;
  list.items = rows.map(({ origin = -1, key }) =>
    was[origin]?.key === key ? old[origin] : nodeOf({ kind: "text", text: key }, old[origin]),
  );
  pair.value = list;
}

function writeMap(pair: Pair, rows: readonly Row[], was: readonly Row[], hasAddress: boolean): void {
  const given = pair.value;
  refuseUnless(isMap(given) || (hasAddress && isScalar(given)), given);
  const map = isMap(given) ? given : flowMap(hasAddress ? [new Pair(textNode("address"), given)] : []);
  if (!isMap(given) && isNode(given)) [map.comment, given.comment] = [given.comment, undefined];
  const old = map.items;
  const written = rows.map((row) => {
    const [before, kept] = [was.find(({ origin }) => origin === row.origin), old[row.origin ?? -1]];
    const entry = kept ?? new Pair<unknown, unknown>(undefined);
    if (before?.key !== row.key) entry.key = nodeOf({ kind: "text", text: row.key }, entry.key);
    if (before?.text !== row.text || before.kind !== row.kind) entry.value = nodeOf(row, entry.value);
    return entry;
  });
  const address = hasAddress ? addressPair(map) : undefined;
  if (address) written.splice(old.indexOf(address), 0, address);
  map.items = written;
  pair.value = map;
}

/** `given` is the text that the form was read from, so that nothing is lost to a state that it only passed through. */
export function applyForm(given: string, place: Place, form: Form, filled: Filled): string {
  const was = readForm(given, place, form);
  // A row counts once it has a name of its own.
  const rows = filled.rows.filter(
    ({ key }, index) => key !== "" && filled.rows.findIndex((row) => row.key === key) === index,
  );
  const differs = (one: unknown, other: unknown) => JSON.stringify(one) !== JSON.stringify(other);
  if (!differs(was, { ...filled, rows })) return given;

  let text = inBlocks(given);
  // The rows come first, as they go by their places, which a new address would shift.
  if (form.rows && differs(rows, was.rows)) {
    const { key, values } = form.rows;
    const write = values === "none" ? writeList : writeMap;
    text =
      key !== undefined && rows.length === 0
        ? without(text, key)
        : editPair(text, key ?? place, (pair) => write(pair, rows, was.rows, takesAddress(form.fields)));
  }
  for (const [index, field] of form.fields.entries()) {
    const value = filled.fields[index];
    if (!value || !differs(value, was.fields[index])) continue;
    const at = field.key ?? place;
    text =
      value.text === "" && field.isOptional
        ? without(text, at)
        : editPair(text, at, (pair) => {
            const holder = holderOf(pair, field);
            holder.value = nodeOf(value, holder.value);
          });
  }
  return filled.note === was.note ? text : withNote(text, place, filled.note);
}
