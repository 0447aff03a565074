import { ROOT_PATH } from "../../value/path.js";
import { type Finding, mayRecur } from "../../value/violation.js";
import type { SchemaShape } from "../schema/shapes.js";
import { ANY_TYPE, counted } from "./complaint.js";
import type { Fault, Faults } from "./faults.js";
import { Locator } from "./locator.js";
import { word } from "./wording.js";

const isLate = ({ complaint }: Fault): boolean => complaint.late === true;

export function toFindings(faults: Faults, root: SchemaShape, locator = new Locator(root)): Finding[] {
  let listed = faults.overflowing ? faults.list.slice(0, faults.limit) : faults.list;
  if (listed.some(isLate)) listed = listed.toSorted((a, b) => Number(isLate(a)) - Number(isLate(b)));
  const findings = listed.map((fault) => toFinding(fault, locator));
  return faults.overflowing ? [...findings, tooManyErrors(faults.limit)] : findings;
}

function toFinding(fault: Fault, locator: Locator): Finding {
  const { complaint, askedBy } = fault;
  const ownWords = fault.message ?? askedBy;
  const location = locator.locate(fault.path);
  const { path, label, shape, pii, piiKey, latest } = location;
  const { code, shows, expected: stated } = complaint;
  const redact = shows === "key" ? piiKey : pii || shape?.holdsPii === true;
  const { actual, message: sentence } = word(fault, path === ROOT_PATH ? "the message" : path, redact);
  if (latest?.complaint === complaint && latest.ownWords === ownWords && latest.finding.actual === actual)
    return latest.finding;
  const message =
    askedBy === undefined || fault.message !== undefined ? sentence : `${sentence} (concept ${askedBy})`;
  const typeUnknown = shows === "absence" && stated === ANY_TYPE;
  const expected = (typeUnknown && shape?.types?.join(" | ")) || stated;
  const finding: Finding = { path, expected, actual, code, severity: "error", message, label };
  if (mayRecur(finding)) location.latest = { complaint, ownWords, finding };
  return finding;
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
