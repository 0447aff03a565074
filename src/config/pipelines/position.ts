// A broker keeps one position for a reader, and what a filter passes over for one value, a run with another must get.

import { hash } from "node:crypto";
import type { RunParams } from "../../route/run-params.js";
import type { Wiring } from "../../route/wiring.js";
import type { Checker, Path } from "../checker.js";

/** A topic gets a consumer group for each value. A queue cannot, which is reported to `checker`. */
export function wiringWith(
  wiring: Wiring,
  runParams: RunParams | undefined,
  placesOf: (param: string) => readonly Path[],
  checker: Checker,
): Wiring {
  if (runParams === undefined) return wiring;
  const { values, filtering } = runParams;
  const { scheme, address } = wiring.from.endpoint;
  const standsIn = (key: string, name: string) => placesOf(name).some(([first]) => first === key);
  const parting = filtering.filter((name) => !standsIn("from", name));
  if (scheme === "rabbitmq" && parting.length > 0) {
    const why = `a filter depends on the parameter ${parting[0]}, and ${address} forgets what is filtered out`;
    checker.report(["transforms"], `${why}. If no other run wants those messages, make it a variable.`);
  }
  const names = [...parting, ...Object.keys(values).filter((name) => standsIn("start", name))];
  if (scheme !== "kafka" || names.length === 0) return { ...wiring, runParams };
  const suffix = hash("sha256", JSON.stringify(names.sort().map((name) => [name, values[name]]))).slice(
    0,
    16,
  );
  return { ...wiring, runParams, context: { ...wiring.context, group: `${wiring.context.group}.${suffix}` } };
}
