import type { CompiledContract } from "../../contract/compiled-contract.js";
import { WeirError } from "../../errors/weir-error.js";
import { printable } from "../../evolution/diff/report/text.js";
import { Tally } from "../../repair/impact/tally.js";
import { Trial } from "../../repair/impact/trial.js";
import { expectationsOf } from "../../route/expectations.js";
import { counted, type ExitStatus, say, tell } from "../command.js";
import { jsonLine } from "../dlq-report.js";
import { Places } from "../places.js";
import { observingPolicy, samplesOf } from "../sample/choose.js";
import type { SampleFlags } from "../sample/flags.js";
import { takeSample } from "../sample/take.js";
import { type ProposalFlags, proposalOf } from "./proposal.js";
import { impactLines, percent } from "./report.js";

export interface ImpactFlags extends SampleFlags, ProposalFlags {
  readonly from?: string;
  readonly maxRate?: string;
  readonly json?: boolean;
  readonly showPii?: boolean;
}

export async function measureImpact(
  argument: string,
  files: string[],
  flags: ImpactFlags,
): Promise<ExitStatus> {
  const maxRate = flags.maxRate === undefined ? undefined : parseRate(flags.maxRate);
  const sources = [...(flags.from === undefined ? [] : [flags.from]), ...files];
  const places = await Places.of(flags);
  const { route, ...parts } = await proposalOf(argument, sources, places, flags);
  const samples = samplesOf(places, sources, route, flags);

  const trials = samples.map((sample) => {
    const policy = observingPolicy(route, sample);
    const contract = route ? policy.contract : { name: parts.contract.name, range: "*" };
    return { sample, judge: new Trial({ ...parts, policy: { ...policy, contract } }, Date.now()) };
  });
  const tally = new Tally(trials[0]?.judge as Trial, flags.showPii ?? false);
  let isWhole = true;
  let hasTable = false;
  for (const { sample, judge } of trials) {
    const expectations = expectationsOf(judge, Date.now());
    isWhole &&= await takeSample(sample, {
      judge,
      expectations,
      settled(batch, outcomes) {
        tally.add(batch, outcomes);
        hasTable ||= batch.origin.columns !== undefined;
      },
    });
  }
  const retyped =
    hasTable && !trials[0]?.judge.isOutput
      ? retypedFields(parts.contract, trials[0]?.judge.todays ?? [])
      : [];
  if (retyped.length > 0) {
    const remedy = "weir validate reads a file by one contract's own types";
    tell(
      printable(`warning: ${retyped.join(", ")} had the proposed type under today's contract too; ${remedy}`),
    );
  }

  const impact = tally.result();
  const from = samples.map(({ place }) => place.endpoint.address);
  const { rate, rejected } = impact.proposed;
  // A gate that saw nothing, or was cut short, has proved nothing.
  const passed = maxRate === undefined ? null : rate !== null && isWhole && rate <= maxRate;
  if (flags.json)
    say(jsonLine({ from, route: route?.name ?? null, ...impact, max_rate: maxRate ?? null, passed }));
  else if (rate !== null) say(impactLines(impact, from, route?.name).join("\n"));

  if (rate === null) {
    const skipped = impact.skipped === 0 ? "" : `; ${counted(impact.skipped, "message")} were skipped`;
    tell(`the sample of ${from.join(", ")} has no message for ${parts.contract.name} to judge${skipped}`);
    return 2;
  }
  if (maxRate === undefined) return 0;
  if (!isWhole) return 2;
  const share = `${rejected.toLocaleString("en-US")} of ${impact.judged.toLocaleString("en-US")} (${percent(rate)})`;
  tell(
    `${passed ? "passed" : "failed"}: ${share} is ${passed ? "within" : "over"} --max-rate ${flags.maxRate}`,
  );
  return passed ? 0 : 1;
}

/** A table is read once, and its cells take the proposed contract's types. */
function retypedFields({ shape }: CompiledContract, todays: readonly CompiledContract[]): string[] {
  const kindIn = (root: typeof shape, name: string) =>
    `${root.field(name)?.types} ${root.field(name)?.format}`;
  const names = todays.flatMap((today) =>
    today.shape.fieldNames.filter((name) => kindIn(today.shape, name) !== kindIn(shape, name)),
  );
  return [...new Set(names)];
}

function parseRate(text: string): number {
  const [, digits, isPercent] = /^(\d+(?:\.\d+)?|\.\d+) ?(%)?$/.exec(text.trim()) ?? [];
  // Moving the point is exact, where dividing by 100 is not.
  const rate = Number(`${digits}${isPercent ? "e-2" : ""}`);
  // A bare 1 lets everything pass, and whoever writes it means 1%.
  if (rate < 1 || (rate === 1 && isPercent)) return rate;
  throw new WeirError(
    "invalid_config",
    "--max-rate must be a share below 1, such as 0.01, or a percentage, such as 1%.",
  );
}
