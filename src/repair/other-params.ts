// A replay must not shape a record by other parameters than its run had. One that the run did not have yet is no other.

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
  { params: had }: Letter,
  params: RunParams | undefined,
): ParamsVerdict | undefined {
  if (had === undefined || params === undefined) return undefined;
  const names = params.shaping.filter((name) => Object.hasOwn(had, name));
  const unknown = names.filter((name) => had[name]?.includes(MASK));
  const known = names.filter((name) => !unknown.includes(name));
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
    warning: `no dead letter holds a credential, so ${unknown.join(" and ")} may have differed in its run`,
  };
}
