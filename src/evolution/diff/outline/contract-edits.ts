import type { ContractDefinition } from "../../../contract/definition.js";
import { ROOT_PATH } from "../../../value/path.js";
import { quote } from "../../../value/text.js";
import type { RuleMeaning } from "../meaning/rules.js";
import { type Both, both } from "../version.js";
import { ANY_CODE, changed, type Edit, labelOf } from "./edit.js";

const OPTIONS = [
  ["strict", "unexpected_key"],
  ["formats", "format"],
  ["defaults", "required"],
  ["duplicate_keys", "duplicate_key"],
] as const;

export function optionEdits({ older, newer }: Both<ContractDefinition>): Edit[] {
  return OPTIONS.flatMap(([name, code]) => {
    const text = changed(name, String(older.options[name]), String(newer.options[name]));
    return text === undefined ? [] : [{ path: ROOT_PATH, codes: [code], text, touches: [] }];
  });
}

export function lifecycleEdits(definitions: Both<ContractDefinition>): Edit[] {
  const { older, newer } = both((side) => definitions[side].lifecycle);
  const demands = both((side) =>
    Object.entries(definitions[side].lifecycle?.states ?? {}).flatMap(([name, state]) =>
      (["required", "optional"] as const).flatMap((kind) =>
        (state?.[kind] ?? []).map((path) => ({ path, what: `${kind} in the state ${quote(name)}` })),
      ),
    ),
  );
  const only = (some: typeof demands.older, others: typeof demands.older, verb: string): Edit[] =>
    some
      .filter(({ path, what }) => !others.some((other) => other.path === path && other.what === what))
      .map(({ path, what }) => ({ path, codes: ["required"], text: `${verb} ${what}` }));
  const [before, after] = [older, newer].map(
    (lifecycle) => lifecycle?.state_field && quote(lifecycle.state_field),
  );
  const moved = changed("state_field", before, after);
  return [
    ...(moved === undefined ? [] : [{ path: ROOT_PATH, codes: ["required"], text: moved, touches: [] }]),
    ...only(demands.newer, demands.older, "is now"),
    ...only(demands.older, demands.newer, "is no longer"),
  ];
}

export function ruleEdits(rules: Both<readonly RuleMeaning[]>): Edit[] {
  const names = new Set([...rules.older, ...rules.newer].map(({ name }) => name));
  return [...names].flatMap((name) => {
    const { older, newer } = both((side) => rules[side].find((rule) => rule.name === name));
    const text = ruleChange(quote(name), older, newer);
    const touches = [...new Set([...(newer?.reads ?? []), ...(older?.reads ?? [])].map(labelOf))];
    return text === undefined
      ? []
      : [{ path: touches[0] ?? ROOT_PATH, codes: [ANY_CODE], text, rule: name, touches }];
  });
}

function ruleChange(
  name: string,
  older: RuleMeaning | undefined,
  newer: RuleMeaning | undefined,
): string | undefined {
  const kind = (rule: RuleMeaning) =>
    rule.severity === "warning" ? `rule ${name} (a warning)` : `rule ${name}`;
  if (!older) return newer && `${kind(newer)} added: ${newer.source}`;
  if (!newer) return `${kind(older)} removed: ${older.source}`;
  const parts = [
    older.syntax !== newer.syntax && `changed from ${older.source} to ${newer.source}`,
    older.severity !== newer.severity && `is now ${newer.severity === "error" ? "an error" : "a warning"}`,
  ].filter(Boolean);
  return parts.length === 0 ? undefined : `rule ${name} ${parts.join(", and ")}`;
}
