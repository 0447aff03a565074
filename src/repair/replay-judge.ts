import type { CompiledContract } from "../contract/compiled-contract.js";
import { WeirError } from "../errors/weir-error.js";
import { Judge } from "../route/judge.js";
import { inputRanges, type Policy, reshapes } from "../route/policy.js";
import { type Selection, selectionFor, VERSION_HEADER } from "../route/selection.js";
import { type Version, versionOf } from "../route/versions.js";
import type { Message } from "../transport/ports.js";
import type { Limits } from "../value/limits.js";
import { quote } from "../value/text.js";
import type { Contracts } from "./queue.js";

export const namesIn = (policy: Policy): string[] => [
  ...new Set([...inputRanges(policy), ...[policy.outputContract ?? []].flat()].map(({ name }) => name)),
];

/**
 * The route's own judge, but deaf to the version that a message or the route pins, and holding nothing back.
 * `onChoice` is told which version judges a message as it will go out, if any does.
 */
export function replayJudge(
  contracts: Contracts,
  named: readonly string[],
  limits: Limits,
  onChoice: (message: Message, version: string | undefined) => void,
  writesJson: boolean | undefined,
): Judge {
  const policy: Policy = {
    ...contracts.policy,
    // An observing route forwards a message as it came, whatever its steps make of it.
    ...(contracts.policy.mode === "observe" && { transforms: undefined, outputContract: undefined }),
    mode: "enforce",
    onViolation: "dlq",
    versionField: undefined,
    defaultVersion: undefined,
    unknownVersionWaitMs: 0,
    shadows: [],
    writesJson,
  };
  const chosen = new Map(
    named.map((text) => findVersion(text, contracts)).map((each) => [each.name, versionOf(each)]),
  );
  if (chosen.size < named.length) throw new WeirError("invalid_input", "name one version for each contract.");
  const usual = selectionFor(policy, contracts.catalog, Date.now());
  const instead = (contract: CompiledContract) => chosen.get(contract.name)?.contract ?? contract;
  const isInput = (name: string) => inputRanges(policy).some((range) => range.name === name);
  const own = usual.output;
  // A contract that judges on both sides is named for the first.
  const pinned = own && !isInput(own.name) ? chosen.get(own.name) : undefined;
  const output = own && pinned ? { name: own.name, range: own.range, choose: () => pinned } : own;
  const isReshaped = reshapes(policy);
  const selection: Selection = {
    ...usual,
    output,
    inForce: (now) => usual.inForce(now).map(instead),
    leading: (now) => usual.leading(now).map(instead),
    select(message, value, now, schemaName) {
      const headers = message.headers.filter(([name]) => name !== VERSION_HEADER);
      const found = usual.select({ ...message, headers }, value, now, schemaName);
      if ("reason" in found) return found;
      const version: Version = chosen.get(found.contract.name) ?? found;
      const last = isReshaped || !policy.contract ? output?.choose(undefined, now) : version;
      onChoice(message, typeof last === "object" ? last.contract.version : undefined);
      return version;
    },
  };
  return new Judge(policy, selection, limits, contracts.registry);
}

/** Whatever its status or the route's range, since it was asked for by name. */
function findVersion(text: string, { policy, catalog }: Contracts): CompiledContract {
  const names = namesIn(policy);
  const [only, other] = new Set(policy.contract ? inputRanges(policy).map(({ name }) => name) : names);
  const at = text.lastIndexOf("@");
  const [name, version] =
    at < 0 ? [other === undefined ? only : undefined, text] : [text.slice(0, at), text.slice(at + 1)];
  if (name === undefined || !names.includes(name)) {
    const message = `${quote(text)} must be NAME@VERSION, with one of the route's contracts: ${names.join(", ")}.`;
    throw new WeirError("invalid_input", message);
  }
  const versions = catalog.versionsOf(name);
  const found = versions.find((each) => each.version === version);
  if (found) return found;
  const known = versions.map((each) => each.version).join(", ");
  throw new WeirError("invalid_input", `${name} has no version ${quote(version)}. It has: ${known}.`);
}
