import { isWithin, ROOT_PATH } from "../../value/path.js";
import { type Change, isBreaking } from "./change.js";
import type { Diff } from "./diff.js";

export interface AffectedConsumer {
  readonly name: string;
  readonly contact: string | undefined;
  /** Those of its fields that a change touches. Undefined if it declares none. */
  readonly fields: readonly string[] | undefined;
  /** A breaking change is among those that affect it. */
  readonly breaking: boolean;
}

/** One that declares no fields may read any, and is listed when something breaks. */
export function affectedConsumers({ versions, changes, compatible }: Diff): AffectedConsumer[] {
  const [older = [], newer = []] = [versions.older, versions.newer].map(
    ({ contract }) => contract.definition.governance.consumers,
  );
  const all = [...older, ...newer];
  return [...new Set(all.map(({ name }) => name))].flatMap((name): AffectedConsumer[] => {
    const entries = all.filter((consumer) => consumer.name === name);
    const contact = entries.findLast((entry) => entry.contact !== undefined)?.contact;
    const declared = [...new Set(entries.flatMap(({ fields = [] }) => fields))];
    if (declared.length === 0)
      return compatible ? [] : [{ name, contact, fields: undefined, breaking: true }];
    const fields = declared.filter((field) => changes.some((change) => touches(change, field)));
    const breaking = changes.some(
      (change) => isBreaking(change) && fields.some((field) => touches(change, field)),
    );
    return fields.length === 0 ? [] : [{ name, contact, fields, breaking }];
  });
}

function touches(change: Change, field: string): boolean {
  const { edit, path } = change;
  // A contract-wide setting names no field, but a break of the whole message concerns them all.
  if (path === ROOT_PATH && !edit?.touches?.length) return isBreaking(change);
  return (edit?.touches ?? [path])
    .map((touched) => touched.replace(/(^|\.)\*.*/, "") || ROOT_PATH)
    .some(
      (touched) =>
        isWithin(field, touched) || isWithin(touched, field) || touched === `[${JSON.stringify(field)}]`,
    );
}
