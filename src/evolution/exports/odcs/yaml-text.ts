import { isContainer } from "../../../value/json-object.js";
import { quote } from "../../../value/text.js";

const PLAIN = /^[A-Za-z_][\w./-]*(?: [\w./,-]+)*$/;
/** YAML 1.1, which many tools still read, takes all of these for something other than text. */
const NOT_TEXT = /^(null|true|false|yes|no|on|off|y|n|e\d+)$/i;

/** Block YAML that keeps a big number's digits. Undefined is left out. */
export function yamlLines(value: object): string[] {
  if (Array.isArray(value)) {
    return value.flatMap((item) =>
      isBlock(item)
        ? yamlLines(item).map((line, at) => `${at === 0 ? "-" : " "} ${line}`)
        : `- ${inline(item)}`,
    );
  }
  return Object.entries(value).flatMap(([key, member]) => {
    if (member === undefined) return [];
    return isBlock(member)
      ? [`${key}:`, ...yamlLines(member).map((line) => `  ${line}`)]
      : `${key}: ${inline(member)}`;
  });
}

const isBlock = (value: unknown): value is object =>
  Array.isArray(value) ? value.some(isContainer) : isContainer(value) && Object.values(value).some(isGiven);

const isGiven = (value: unknown): boolean => value !== undefined;

function inline(value: unknown, inList = false): string {
  if (Array.isArray(value)) return `[${value.map((item) => inline(item, true)).join(", ")}]`;
  if (isContainer(value)) return "{}";
  if (typeof value !== "string") return String(value).replace(/^(-?\d+)e/, "$1.0e");
  const isPlain = PLAIN.test(value) && !NOT_TEXT.test(value) && !(inList && value.includes(","));
  return isPlain
    ? value
    : quote(value).replace(/[\ufeff\ufffe\uffff]/g, (odd) => `\\u${odd.charCodeAt(0).toString(16)}`);
}
