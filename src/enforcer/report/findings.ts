import { REDACTED } from "../../value/describe.js";
import { childPath, type PathSegment, ROOT_PATH } from "../../value/path.js";
import type { Finding } from "../../value/violation.js";
import type { SchemaNode } from "../schema/node.js";
import type { SchemaShape } from "../schema/shapes.js";
import { ANY_TYPE, counted } from "./complaint.js";
import type { Fault, Faults } from "./faults.js";
import { word } from "./wording.js";

const isLate = ({ complaint }: Fault): boolean => complaint.late === true;

export function toFindings(faults: Faults, root: SchemaShape): Finding[] {
  const listed = faults.list.slice(0, faults.limit);
  if (listed.some(isLate)) listed.sort((a, b) => Number(isLate(a)) - Number(isLate(b)));
  const findings = listed.map((fault) => toFinding(fault, root));
  return faults.overflowing ? [...findings, tooManyErrors(faults.limit)] : findings;
}

function toFinding(fault: Fault, root: SchemaShape): Finding {
  const { path, label, shape, pii, piiKey } = follow(fault.path, root);
  const { code, shows, expected: stated } = fault.complaint;
  const redact = shows === "key" ? piiKey : pii || shape?.holdsPii === true;
  const { actual, message } = word(fault, path === ROOT_PATH ? "the message" : path, redact);
  const typeUnknown = shows === "absence" && stated === ANY_TYPE;
  const expected = (typeUnknown && shape?.types?.join(" | ")) || stated;
  return { path, expected, actual, code, severity: "error", message, label };
}

/** Walks a path through the whole schema, since any branch that marks a place `pii` is reason to hide it. */
function follow(segments: readonly PathSegment[], root: SchemaShape) {
  const firstLabels = new Map<SchemaNode, string>();
  let shape: SchemaShape | undefined = root;
  let [path, label, pii, piiKey] = [ROOT_PATH, ROOT_PATH, root.pii, false];
  for (const segment of segments) {
    const parent: SchemaShape | undefined = shape;
    const isIndex = typeof segment === "number";
    const named = !isIndex && parent?.names(segment) === true;
    piiKey = !isIndex && !named && parent?.hasPiiKeys === true;
    path = childPath(path, piiKey ? REDACTED : segment);
    shape = isIndex ? parent?.item() : parent?.field(segment);
    pii ||= shape?.pii === true;
    if (!parent) continue;

    const prefix = label === ROOT_PATH ? "" : label;
    if (named) label = childPath(label, segment);
    else label = isIndex ? `${prefix}[]` : `${prefix}${prefix && "."}*`;
    const origins = shape?.origins ?? [];
    label = origins.map((node) => firstLabels.get(node)).find((first) => first !== undefined) ?? label;
    for (const node of origins) firstLabels.set(node, label);
  }
  return { path, label, shape, pii, piiKey };
}

function aboutMessage(code: string, expected: string, actual: string, message: string): Finding {
  return { path: ROOT_PATH, expected, actual, code, severity: "error", message, label: ROOT_PATH };
}

export function tooManyErrors(limit: number): Finding {
  const most = counted(limit, "violation");
  const message = `the message has more than ${most}; the rest are not listed`;
  return aboutMessage("too_many_errors", `at most ${most}`, "more", message);
}

export function tooDeep(maxDepth: number): Finding {
  const expected = `at most ${counted(maxDepth, "level")} of nesting`;
  return aboutMessage("limit", expected, "more", `the message must have ${expected}, but has more`);
}
