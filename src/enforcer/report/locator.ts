import { REDACTED } from "../../value/describe.js";
import { childPath, type PathSegment, ROOT_PATH } from "../../value/path.js";
import type { Finding } from "../../value/violation.js";
import type { SchemaNode } from "../schema/node.js";
import type { SchemaShape } from "../schema/shapes.js";
import type { Complaint } from "./complaint.js";

/** Messages choose which paths have faults, so the number kept has a bound. */
const MAX_KEPT = 1000;

export interface Location {
  readonly path: string;
  readonly label: string;
  readonly shape: SchemaShape | undefined;
  readonly pii: boolean;
  /** Its last key is personal data itself. */
  readonly piiKey: boolean;
  /** It has no key of a message's own choosing. */
  readonly declared: boolean;
  /** What was last found here, to be given again if the next message has the same fault. */
  latest:
    | { readonly complaint: Complaint; readonly ownWords: string | undefined; readonly finding: Finding }
    | undefined;
}

interface Kept {
  location: Location | undefined;
  readonly members: Map<PathSegment, Kept>;
}

/** Says what a schema knows of a path. A broken producer fails at the same few paths, so those are kept. */
export class Locator {
  readonly #root: SchemaShape;
  readonly #kept: Kept = { location: undefined, members: new Map() };
  #room = MAX_KEPT;

  constructor(root: SchemaShape) {
    this.#root = root;
  }

  locate(segments: readonly PathSegment[]): Location {
    let kept: Kept | undefined = this.#kept;
    for (const segment of segments) kept = kept?.members.get(segment);
    if (kept?.location) return kept.location;
    const location = follow(segments, this.#root);
    if (location.declared && this.#room >= segments.length) this.#keep(segments, location);
    return location;
  }

  #keep(segments: readonly PathSegment[], location: Location): void {
    let kept = this.#kept;
    for (const segment of segments) {
      const member = kept.members.get(segment) ?? { location: undefined, members: new Map() };
      kept.members.set(segment, member);
      kept = member;
    }
    kept.location = location;
    this.#room -= segments.length;
  }
}

/** Walks a path through the whole schema, since any branch that marks a place `pii` is reason to hide it. */
function follow(segments: readonly PathSegment[], root: SchemaShape): Location {
  const firstLabels = new Map<SchemaNode, string>();
  let shape: SchemaShape | undefined = root;
  let [path, label, pii, piiKey, declared] = [ROOT_PATH, ROOT_PATH, root.pii, false, true];
  for (const segment of segments) {
    const parent: SchemaShape | undefined = shape;
    const isIndex = typeof segment === "number";
    const named = !isIndex && parent?.names(segment) === true;
    declared &&= isIndex || named;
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
  return { path, label, shape, pii, piiKey, declared, latest: undefined };
}
