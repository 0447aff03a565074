import { reach } from "../../enforcer/schema/graph.js";
import { rewrites } from "../../enforcer/walk/rewrite.js";
import { ROOT_PATH } from "../../value/path.js";
import { stringifyJson } from "../../value/stringify.js";
import type { Finding } from "../../value/violation.js";
import { findBreaks } from "./breaks.js";
import type { Effect } from "./change.js";
import type { Comparison } from "./comparison.js";
import { schemaContent } from "./content.js";
import { both, otherSide, SIDES, type Side } from "./version.js";
import { wireBreaks } from "./wire/index.js";

/** An effect, with what is needed to find the edit behind it. */
export interface Located extends Effect {
  readonly path: string;
  /** It only says that the edits within its path were not all looked at. */
  readonly isCutShort?: true;
  /** It lies where a recursive schema comes round again. */
  readonly isRepeat?: boolean;
  readonly code?: string;
  readonly rule?: string | undefined;
}

const CUT_SHORT = "the search ended at its limit";
const UNDECIDED = "neither a proof nor a witness was found";

/** Empty only with a proof that the other version takes all that is written under `writer`. */
export function effectsOn(comparison: Comparison, writer: Side, exact: boolean): Located[] {
  const wires = both((side) => comparison.versions[side].contract.definition.wire);
  const isBinary = wires.older !== undefined && wires.older.format === wires.newer?.format;
  // In Avro and Protobuf, a writer cannot send a field that its schema lacks.
  const judged = findBreaks(comparison, writer, exact && !isBinary).flatMap((found): Located[] =>
    "witness" in found
      ? found.findings.map((finding) => {
          const { code, rule, message: reason } = finding;
          return {
            writer,
            verdict: "breaks",
            reason,
            witness: { value: found.witness },
            path: pathOf(finding),
            isRepeat: found.isRepeat,
            code,
            rule,
          };
        })
      : [{ writer, verdict: "may break", reason: found.isCutShort ? CUT_SHORT : UNDECIDED, ...found }],
  );
  const unreadable = wireBreaks(wires, writer).map(({ path, text }): Located => {
    const shown = judged.find(
      (effect) => effect.witness && effect.rule === undefined && effect.path === path,
    );
    return { writer, verdict: "breaks", ...shown, path, reason: shown ? `${shown.reason} (${text})` : text };
  });
  const others = judged.flatMap((effect): Located[] => {
    if (!isBinary || effect.rule !== undefined) return [effect];
    if (unreadable.some(({ path }) => path === effect.path)) return [];
    if (exact) return [effect];
    return effect.witness ? [{ ...effect, verdict: "tolerated", witness: undefined }] : [];
  });
  const found = [...unreadable, ...others, ...outsideTheValue(comparison, writer)];
  if (found.some(({ verdict }) => verdict !== "tolerated")) return found;
  return [
    ...found,
    ...gapsOf(comparison).map(
      (reason): Located => ({ writer, verdict: "may break", reason, path: ROOT_PATH }),
    ),
  ];
}

/** A label hides an unknown key, which here is what tells one removed field from another. */
function pathOf({ label, path, code }: Finding): string {
  return code === "unexpected_key" ? path.replace(/\[\d+\]/g, "[]") : label;
}

/** What no parsed message can show. */
function outsideTheValue({ versions }: Comparison, writer: Side): Located[] {
  const [written, read] = [versions[writer].contract, versions[otherSide(writer)].contract];
  const found: Located[] = [];
  if (read.rejectsDuplicateKeys && !written.rejectsDuplicateKeys && !read.definition.wire) {
    found.push({
      writer,
      verdict: "breaks",
      reason: "an object that gives a key twice",
      path: ROOT_PATH,
      code: "duplicate_key",
    });
  }
  // A caller may name the state, in place of a state field.
  const [before, after] = [written.definition.lifecycle, read.definition.lifecycle];
  if (before?.state_field !== undefined || after?.state_field !== undefined) return found;
  for (const name of Object.keys({ ...before?.states, ...after?.states })) {
    const [was, is] = [before?.states[name], after?.states[name]];
    const paths = [
      ...(is?.required ?? []).filter((path) => !was?.required?.includes(path)),
      ...(was?.optional ?? []).filter((path) => !is?.optional?.includes(path)),
    ];
    const reason = "a caller may name this state";
    found.push(
      ...paths.map((path): Located => ({ writer, verdict: "may break", reason, path, code: "required" })),
    );
  }
  return found;
}

/** Why a proof about the terms would not be one about the contracts. */
function gapsOf({ versions, schemas, outline, roots }: Comparison): string[] {
  if (versions.older.zod !== versions.newer.zod)
    return ["a zod schema can hold code, which cannot be compared"];
  if (!outline.isComplete && reach([roots.older, roots.newer]).some(rewrites))
    return ["the schemas are too large to compare their coercions and defaults"];
  if (SIDES.every((side) => schemas[side].gaps.length === 0)) return [];
  const { older, newer } = both((side) => {
    const { lifecycle, options } = versions[side].contract.definition;
    return stringifyJson([
      schemas[side].term.id,
      options,
      lifecycle,
      schemaContent(roots[side], { withNotes: false }),
    ]);
  });
  if (older === newer) return [];
  return [...new Set(SIDES.flatMap((side) => schemas[side].gaps))].map(
    (gap) => `this cannot be compared: ${gap}`,
  );
}
