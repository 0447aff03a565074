// A contract's fields as a tree, with the rules and consumers that read each.

import { Terms } from "../../evolution/diff/logic/terms.js";
import { ruleMeanings } from "../../evolution/diff/meaning/rules.js";
import { anyKeyPath, itemPath, labelOf } from "../../evolution/diff/outline/edit.js";
import type { Version } from "../../evolution/diff/version.js";
import { Losses } from "../../evolution/losses.js";
import { buildModel } from "../../evolution/model/build-model.js";
import { branchesOf, checksInWords, partsOf } from "../../evolution/model/in-words.js";
import type { Keywords, Model, Schema } from "../../evolution/model/model.js";
import { typesOfValues } from "../../evolution/model/types.js";
import { childPath, ROOT_PATH } from "../../value/path.js";
import type { Field, Outline } from "../shapes/contracts.js";

/** Definitions that refer to each other can spell out to millions of fields. */
const MOST_FIELDS = 2000;
const PLAIN = { code: (written: string) => written, text: (written: string) => written };

interface Member {
  readonly name: string;
  readonly path: string;
  readonly required: boolean;
  /** All of them hold. */
  readonly schemas: readonly Schema[];
  /** The definitions that it is inside of. A recursive one is spelt out once. */
  readonly within: readonly string[];
}

export function fieldsOf({ contract, extensions }: Version): Pick<Outline, "fields" | "moreFields"> {
  const model = buildModel(contract.definition, { strict: false, extensions, losses: new Losses() });
  const rules = ruleMeanings(contract, new Terms()).map(({ name, reads }) => ({
    name,
    fields: reads.map(labelOf),
  }));
  const { consumers = [] } = contract.definition.governance;
  const readersOf = (
    path: string,
    all: readonly { name: string; fields?: string[] | undefined }[],
  ): string[] => all.filter(({ fields }) => fields?.includes(path)).map(({ name }) => name);
  const fields: Field[] = [];

  function visit(member: Member, depth: number): void {
    if (fields.length > MOST_FIELDS) return;
    const { name, path, required } = member;
    const { parts, within, repeats } = spelledOut(member, model);
    const notes = parts.flatMap((part) => part.notes ?? []);
    const members = membersOf(parts, path, within);
    // The message itself gets a row only if it has no fields.
    if (depth >= 0 || members.length === 0) {
      fields.push({
        ...{ path, name, depth: Math.max(depth, 0), required },
        type: repeats.length > 0 ? `${repeats.join(" and ")}, again` : typeOf(parts),
        checks: parts.flatMap((part) => checksInWords(part, PLAIN)),
        description: notes.map(({ description, title }) => description ?? title).find(Boolean) ?? null,
        concept: notes.map(({ concept }) => concept).find(Boolean) ?? null,
        pii: notes.some(({ pii }) => pii),
        deprecated: notes.some(({ deprecated }) => deprecated),
        rules: readersOf(path, rules),
        consumers: readersOf(path, consumers),
      });
    }
    for (const inner of members) visit(inner, depth + 1);
  }

  visit(
    { name: ROOT_PATH, path: ROOT_PATH, required: true, schemas: [{ $ref: model.root }], within: [] },
    -1,
  );
  return { fields: fields.slice(0, MOST_FIELDS), moreFields: fields.length > MOST_FIELDS };
}

/** Follows references, as far as they lead to what has not been seen on the way down. */
function spelledOut(member: Member, { definitions }: Model) {
  const parts = member.schemas.flatMap(partsOf);
  const within = [...member.within];
  const repeats: string[] = [];
  for (const { $ref } of parts) {
    if ($ref === undefined) continue;
    if (member.within.includes($ref)) repeats.push($ref);
    if (within.includes($ref)) continue;
    within.push($ref);
    parts.push(...partsOf(definitions.get($ref) ?? true));
  }
  return { parts, within, repeats };
}

function membersOf(parts: readonly Keywords[], path: string, within: readonly string[]): Member[] {
  const required = new Set(parts.flatMap((part) => part.required ?? []));
  const keys = new Set([...parts.flatMap((part) => [...(part.properties?.keys() ?? [])]), ...required]);
  const member = (name: string, at: string, schemas: (Schema | undefined)[], isRequired = false): Member => ({
    ...{ name, path: at, within, required: isRequired },
    schemas: schemas.filter((schema) => schema !== undefined),
  });
  const named = [...keys].map((key) =>
    member(
      key,
      childPath(path, key),
      parts.map((part) => part.properties?.get(key)),
      required.has(key),
    ),
  );
  const others = parts.flatMap((part) => [
    ...[...(part.patternProperties ?? [])].map(([pattern, schema]) =>
      member(`/${pattern}/`, anyKeyPath(path), [schema]),
    ),
    member("*", anyKeyPath(path), [part.additionalProperties ?? part.unevaluatedProperties]),
    ...(part.prefixItems ?? []).map((item, index) => member(`[${index}]`, childPath(path, index), [item])),
    member("[]", itemPath(path), [part.items]),
    ...branchesOf(part).map((branch, index) => member(`option ${index + 1}`, path, [branch])),
  ]);
  return [...named, ...others.filter(({ schemas }) => typeof schemas[0] === "object")];
}

function typeOf(parts: readonly Keywords[]): string {
  const types = parts
    .map((part) => part.type ?? (part.enum && typesOfValues(part.enum)))
    .filter((each) => each !== undefined);
  const format = parts.map(({ notes }) => notes?.format).find(Boolean);
  const choice = parts.some((part) => branchesOf(part).length > 0) ? "one of the options" : "any";
  const said = [...new Set(types.map((options) => options.join(" or ") || "not allowed"))].join(", and ");
  return `${said || choice}${format ? ` (${format})` : ""}`;
}
