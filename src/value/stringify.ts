import { ExactNumber } from "./exact-number.js";
import { isContainer } from "./json-object.js";

/** `JSON.stringify`, with big numbers written as their digits. The value's depth must be known to be bounded. */
export function stringifyJson(value: unknown): string {
  return write(value) ?? "null";
}

/** Undefined for what JSON leaves out. */
function write(value: unknown): string | undefined {
  if (isBig(value)) return value.toString();
  if (!isContainer(value) || !holdsBig(value)) return JSON.stringify(value);
  return writeMembers(value);
}

function writeMembers(value: unknown): string | undefined {
  if (!isContainer(value)) return write(value);
  if (Array.isArray(value)) return `[${Array.from(value, (item) => writeMembers(item) ?? "null").join()}]`;
  if (typeof value.toJSON === "function") return write(value.toJSON());
  const members: string[] = [];
  for (const key of Object.keys(value)) {
    const text = writeMembers(value[key]);
    if (text !== undefined) members.push(`${JSON.stringify(key)}:${text}`);
  }
  return `{${members.join()}}`;
}

function isBig(value: unknown): value is bigint | ExactNumber {
  return typeof value === "bigint" || value instanceof ExactNumber;
}

function holdsBig(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof ExactNumber) return isBig(value);
  return (Array.isArray(value) ? value : Object.values(value)).some(holdsBig);
}
