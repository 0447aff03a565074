import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { CONTENDERS } from "./harness/contenders.js";
import { WORKLOADS } from "./harness/workloads.js";
import { PARTS } from "./parts/index.js";

const FLAGS = {
  contenders: { type: "string" },
  workloads: { type: "string" },
  rounds: { type: "string", default: "5" },
  "warm-ups": { type: "string", default: "3" },
  size: { type: "string", default: "100000" },
  "node-flags": { type: "string", default: "" },
  dist: { type: "string" },
  write: { type: "boolean", default: false },
};

/** docs/performance.md describes the flags. */
export function readOptions(args) {
  const { values, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  const whole = (flag, least) => {
    if (/^\d+$/.test(values[flag]) && Number(values[flag]) >= least) return Number(values[flag]);
    throw new Error(`--${flag} takes a whole number from ${least}, not "${values[flag]}"`);
  };
  const options = {
    parts: choose("part", PARTS, positionals.length > 0 ? positionals : undefined),
    contenders: choose("contender", CONTENDERS, values.contenders?.split(",")),
    workloads: choose("workload", WORKLOADS, values.workloads?.split(",")),
    rounds: whole("rounds", 1),
    warmUps: whole("warm-ups", 0),
    size: whole("size", 100),
    nodeFlags: values["node-flags"].split(" ").filter(Boolean),
    dist: values.dist && resolve(values.dist),
    write: values.write,
  };
  if (options.write && (options.rounds < 5 || options.nodeFlags.length > 0 || options.dist))
    throw new Error("--write needs at least 5 rounds, and this build of Weir without --node-flags");
  return options;
}

function choose(kind, table, asked = Object.keys(table)) {
  const names = Object.keys(table);
  const unknown = asked.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new Error(`unknown ${kind} "${unknown}". Choose from ${names.join(", ")}`);
  return names.filter((name) => asked.includes(name));
}
