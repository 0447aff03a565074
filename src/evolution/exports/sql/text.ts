import type { Numeric } from "../../../value/exact-number.js";

/** PostgreSQL has no way to say this. The message names it, as a noun. */
export class Inexpressible extends Error {}

/** No text in PostgreSQL holds a NUL or half of a surrogate pair. */
const UNSTORABLE = /[\0\p{Cs}]/u;
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;
const LONGEST_NAME_BYTES = 63;
const SYSTEM_COLUMNS = ["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"];
const LONGEST_NUMBER = 10_000;

const hex = (character: string): string => character.charCodeAt(0).toString(16).padStart(4, "0");

/** It means the same whatever `standard_conforming_strings` is set to. */
export function textLiteral(text: string): string {
  if (UNSTORABLE.test(text)) throw new Inexpressible("text that PostgreSQL cannot hold");
  const plain = text.replaceAll("'", "''");
  const escaped = plain.replaceAll("\\", "\\\\").replace(UNPRINTABLE, (odd) => `\\u${hex(odd)}`);
  return escaped === plain ? `'${plain}'` : `E'${escaped}'`;
}

/** For a label, which may be a little off but must be there. */
export const labelLiteral = (text: string): string => textLiteral(storable(text));

const storable = (text: string): string => text.replace(new RegExp(UNSTORABLE, "gu"), "\ufffd");

export function numberLiteral(number: Numeric): string {
  const text = String(number);
  if (text.length + Math.abs(Number(text.split(/e/i)[1] ?? 0)) > LONGEST_NUMBER)
    throw new Inexpressible(`a number of more than ${LONGEST_NUMBER} digits`);
  return text;
}

export function identifier(name: string): string {
  const plain = name.replaceAll('"', '""');
  if (plain.search(UNPRINTABLE) < 0) return `"${plain}"`;
  return `U&"${plain.replaceAll("\\", "\\\\").replace(UNPRINTABLE, (odd) => `\\${hex(odd)}`)}"`;
}

/** The name itself, unless PostgreSQL would refuse it or cut it short. */
export function usableName(name: string, isTaken: (name: string) => boolean = () => false): string {
  const fits = (text: string): boolean => Buffer.byteLength(text) <= LONGEST_NAME_BYTES;
  if (name !== "" && fits(name) && !UNSTORABLE.test(name) && !SYSTEM_COLUMNS.includes(name)) return name;
  for (let count = 1; ; count++) {
    const characters = [...storable(name)].slice(0, LONGEST_NAME_BYTES);
    while (!fits(`${characters.join("")}_${count}`)) characters.pop();
    const candidate = `${characters.join("")}_${count}`;
    if (!isTaken(candidate)) return candidate;
  }
}
