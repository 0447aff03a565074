import type { RunParams } from "../route/run-params.js";
import { MASK } from "../value/secrets.js";
import type { Letter } from "./letter.js";

const shellWord = (text: string): string =>
  /^[\w=.,:/@+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

/**
 * The flags of the run that wrote a dead letter, if a replay with `params` would shape its record otherwise.
 * A parameter that the run did not have yet, or that is masked, counts as the same.
 */
export function otherParamsOf({ params: had }: Letter, params: RunParams | undefined): string | undefined {
  if (had === undefined || params === undefined) return undefined;
  const names = params.shaping.filter((name) => Object.hasOwn(had, name) && had[name] !== MASK);
  if (names.every((name) => had[name] === params.values[name])) return undefined;
  return names.map((name) => `--param ${shellWord(`${name}=${had[name]}`)}`).join(" ");
}
