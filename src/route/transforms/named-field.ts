import { didYouMean } from "../../errors/suggest.js";
import { soleType } from "../../rules/place.js";
import type { Shape } from "../../value/shape.js";
import { quote } from "../../value/text.js";
import type { PolicyFault } from "../policy-error.js";
import { EACH, type FieldPath, formatFieldPath, parseFieldPath } from "./field-path.js";
import { shapeAt } from "./record-shape.js";
import type { StepSite } from "./step.js";

type Aim = Omit<PolicyFault, "message">;

/** The path of a field that a step takes from the record. */
export function fieldToRead(text: string, site: StepSite, aim: Aim): FieldPath {
  return checked(text, site, aim, true);
}

/** The path of a field that a step may make. */
export function fieldToWrite(text: string, site: StepSite, aim: Aim): FieldPath {
  return checked(text, site, aim, false);
}

function checked(text: string, { shape, report }: StepSite, aim: Aim, isRead: boolean): FieldPath {
  const path = parseFieldPath(text) as FieldPath;
  for (let depth = 0; depth < path.length; depth++) {
    const parent = shapeAt(shape, path.slice(0, depth));
    const message =
      parent && (wrongKind(parent, path, depth) ?? (isRead ? slipIn(parent, path, depth) : undefined));
    if (message === undefined) continue;
    report({ ...aim, message });
    break;
  }
  return path;
}

function wrongKind(parent: Shape, path: FieldPath, depth: number): string | undefined {
  const [type, wanted] = [soleType(parent), path[depth] === EACH ? "array" : "object"];
  if (type === undefined || type === wanted) return undefined;
  const subject = depth === 0 ? "the record" : formatFieldPath(path.slice(0, depth));
  const advice =
    type === "array" ? ` For each item, write ${formatFieldPath(path.toSpliced(depth, 0, EACH))}.` : "";
  return `${subject} is not an ${wanted}.${advice}`;
}

/** A record may have more than its contract declares, so a name is refused only if it is gone, or nearly another. */
function slipIn(parent: Shape, path: FieldPath, depth: number): string | undefined {
  const name = path[depth];
  if (typeof name !== "string" || parent.fieldNames.includes(name)) return undefined;
  const field = `${quote(name)}${depth === 0 ? "" : ` in ${formatFieldPath(path.slice(0, depth))}`}`;
  const admitted = parent.admits?.(name);
  const guess = didYouMean(name, parent.fieldNames);
  if (admitted === false) return `the earlier steps leave no field ${field}.${guess}`;
  if (admitted || guess === "") return undefined;
  return `the contract has no field ${field}.${guess} If not, declare it there.`;
}
