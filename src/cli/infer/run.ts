// `weir infer` is a route whose contract takes everything, and remembers what it saw.

import { basename } from "node:path";
import { ENVELOPE_NAMES, type Wrapping } from "../../codec/envelopes/index.js";
import { WeirError } from "../../errors/weir-error.js";
import { type Draft, draftContract, Profile } from "../../evolution/infer/index.js";
import { Judge } from "../../route/judge.js";
import { contractForAnything } from "../../route/no-contract.js";
import { pinnedSelection } from "../../route/selection.js";
import { readAddress } from "../../transport/http/address.js";
import { describePlace } from "../../transport/place.js";
import type { SourceMessage } from "../../transport/ports.js";
import type { Endpoint } from "../../transport/transport.js";
import { fieldAt, isContainer } from "../../value/json-object.js";
import { NO_FINDINGS } from "../../value/violation.js";
import { counted, tell } from "../command.js";
import type { Places } from "../places.js";
import { observingPolicy, samplesOf } from "../sample/choose.js";
import type { SampleFlags } from "../sample/flags.js";
import { takeSample } from "../sample/take.js";

export interface InferFlags extends SampleFlags {
  readonly name?: string | undefined;
  readonly envelope?: string;
  readonly payloadPath?: string;
  readonly where?: string;
}

export interface Inferred extends Draft {
  readonly samples: number;
}

const MOST_LISTED = 10;
const NAME = /^\w[\w.-]{0,199}$/;

export async function inferContract(
  places: Places,
  sources: readonly string[],
  flags: InferFlags,
  status: "draft" | "active",
): Promise<Inferred> {
  const { route, config } = places;
  const samples = samplesOf(places, sources, route, flags);
  const [first] = samples;
  if (first === undefined)
    throw new WeirError("invalid_config", "name a file or an address to learn from, or give --route NAME.");
  const ofRoute =
    route?.policy.contract && "name" in route.policy.contract ? route.policy.contract.name : undefined;
  const name = contractName(flags.name, ofRoute ?? first.place.endpoint);
  const wrapping = wrappingOf(flags) ?? route?.policy.wrapping;
  const isWanted = filterOf(flags.where);

  const profile = new Profile();
  const learner = {
    ...contractForAnything(),
    name: "sample",
    judge(value: unknown) {
      if (isWanted(value)) profile.add(value);
      return { value, findings: NO_FINDINGS };
    },
  };
  const faults = { unread: { count: 0, first: "" }, doubted: { count: 0, first: "" } };
  for (const sample of samples) {
    const contract = { name, range: "*" };
    const routeless = route && { ...route, policy: { ...route.policy, contract, versionField: undefined } };
    // What is learnt is what comes in.
    const policy = {
      ...observingPolicy(routeless, sample),
      transforms: undefined,
      outputContract: undefined,
      wrapping,
      tombstones: "forward" as const,
    };
    const isWhole = await takeSample(sample, {
      judge: new Judge(policy, pinnedSelection(learner), config.limits, config.registry?.schemas),
      expectations: {},
      settled({ origin, messages }, outcomes) {
        for (const [index, { findings }] of outcomes.entries()) {
          const [finding] = findings;
          if (finding === undefined) continue;
          const fault = ["malformed", "limit"].includes(finding.code) ? faults.unread : faults.doubted;
          const { position } = messages[index] as SourceMessage;
          if (fault.count++ === 0) fault.first = `${describePlace(origin, position)}: ${finding.message}`;
        }
      },
    });
    if (!isWhole) break;
  }

  const { unread, doubted } = faults;
  if (doubted.count > 0)
    tell(`warning: ${counted(doubted.count, "row")} may be misread. The first is ${doubted.first}`);
  if (unread.count > 0)
    tell(`warning: left out ${counted(unread.count, "unreadable message")}. The first is ${unread.first}`);
  if (profile.root.seen === 0) {
    const from = samples.map(({ place }) => place.endpoint.address).join(", ");
    const which = flags.where === undefined ? "" : " that fits --where";
    throw new WeirError("invalid_input", `there is no message${which} to learn from in ${from}.`);
  }
  return { ...draftContract(profile, name, status), samples: profile.root.seen };
}

export function noteOn({ samples, personal }: Inferred): string {
  const more = personal.length > MOST_LISTED ? ` and ${personal.length - MOST_LISTED} more` : "";
  const marked = `marked pii: ${personal.slice(0, MOST_LISTED).join(", ")}${more}`;
  return `drafted from ${counted(samples, "message")}; ${personal.length === 0 ? "nothing is marked pii" : marked}`;
}

/** The given name, else one from where the messages are: `orders` for `data/orders.jsonl` or `orders.raw`. */
export function contractName(
  given: string | undefined,
  from: string | Pick<Endpoint, "scheme" | "target">,
): string {
  if (given !== undefined) {
    if (NAME.test(given)) return given;
    throw new WeirError(
      "invalid_config",
      "--name must be up to 200 letters, digits, dots, dashes and underscores.",
    );
  }
  const stem = typeof from === "string" ? from : stemOf(from);
  const words = stem
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w.-]+/g, "-");
  return words.slice(0, 100).replace(/^\W+|\W+$/g, "") || "messages";
}

function stemOf({ scheme, target }: Pick<Endpoint, "scheme" | "target">): string {
  // The rest of a URL may hold a password or a token.
  const path = /^https?$/.test(scheme) ? (readAddress(scheme, target)?.pathname ?? "") : target;
  if (!/^(file|https?)$/.test(scheme)) return target.replace(/[._-]raw$/, "");
  return basename(path).replace(/(?<=.)\..*/, "");
}

export function wrappingOf({ envelope, payloadPath }: InferFlags): Wrapping | undefined {
  if (envelope === undefined && payloadPath === undefined) return undefined;
  const known = ENVELOPE_NAMES.find((each) => each === envelope);
  if (envelope !== undefined && !known)
    throw new WeirError("invalid_config", `--envelope must be one of ${ENVELOPE_NAMES.join(", ")}.`);
  if (known && payloadPath !== undefined)
    throw new WeirError("invalid_config", "--envelope says where the event is. Leave out --payload-path.");
  return { envelope: known, payloadPath: payloadPath?.split("."), skipWhen: [] };
}

function filterOf(where: string | undefined): (event: unknown) => boolean {
  if (where === undefined) return () => true;
  const [, field, wanted] = /^([^=]+)=(.*)$/s.exec(where) ?? [];
  if (field === undefined)
    throw new WeirError("invalid_config", "--where must be FIELD=VALUE, such as type=OrderPlaced.");
  const path = field.trim().split(".");
  return (event) => {
    const found = fieldAt(event, path);
    return found !== undefined && !isContainer(found) && String(found) === wanted?.trim();
  };
}
