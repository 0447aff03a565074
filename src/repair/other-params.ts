// A replay must not shape a record by other parameters than its run had.

import type { RunParams } from "../route/run-params.js";
import { MASK, maskParams } from "../value/secrets.js";
import type { Letter } from "./letter.js";

const shellWord = (text: string): string =>
  /^[\w=.,:/@+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

export interface ParamsVerdict {
  readonly differs: boolean;
  readonly warning: string;
}

/** Undefined if a replay with `params` shapes the dead letter's record as its run would have. */
export function compareParams(
  { params: had = {} }: Letter,
  params: RunParams | undefined,
): ParamsVerdict | undefined {
  if (params === undefined) return undefined;
  const known = params.shaping.filter((name) => Object.hasOwn(had, name) && !had[name]?.includes(MASK));
  const unknown = params.shaping.filter((name) => !known.includes(name));
  if (known.some((name) => had[name] !== params.values[name])) {
    const shown = maskParams(had);
    const flags = known.map((name) =>
      shown[name] === had[name] ? shellWord(`${name}=${had[name]}`) : `${name}=…`,
    );
    const more = flags.some((flag) => flag.endsWith("=…")) ? ". weir dlq list --show-pii has each value" : "";
    const how = `Replay those with ${flags.map((flag) => `--param ${flag}`).join(" ")}${more}`;
    return { differs: true, warning: `some dead letters are of a run with other parameters. ${how}` };
  }
  if (unknown.length === 0) return undefined;
  return {
    differs: false,
    warning: `some dead letters do not say what ${unknown.join(" or ")} was in their run, and get this replay's value`,
  };
}
