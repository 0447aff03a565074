import type { Difference } from "../../../api/shapes/contracts.js";
import { useAnswer } from "../../data/use-answer.js";
import { Select } from "../../parts/controls.js";
import { DifferenceView } from "../../parts/difference.js";
import { Empty, Loaded } from "../../parts/states.js";
import { type Location, setQuery } from "../../shell/location.js";

interface Props {
  readonly name: string;
  readonly version: string;
  /** Highest first. */
  readonly versions: readonly string[];
  readonly query: Location["query"];
}

export function Changes({ name, version, versions, query }: Props) {
  const others = versions.filter((each) => each !== version);
  const older = query.older ?? versions[versions.indexOf(version) + 1] ?? others.at(-1);
  const body = { older: { name, version: older }, newer: { name, version }, mode: query.mode };
  const answer = useAnswer<Difference>(older === undefined ? null : "contracts/diff", { body });
  if (older === undefined) {
    return (
      <div class="card">
        <Empty title="Nothing to compare">{version} is the only version.</Empty>
      </div>
    );
  }
  return (
    <div class="card padded stack">
      <div class="row">
        <Select label="Since" value={older} options={others} onChange={(older) => setQuery({ older })} />
        <Select
          label="Compatibility"
          value={query.mode}
          options={[["", "As promised"], "backward", "forward", "full"]}
          onChange={(mode) => setQuery({ mode })}
        />
      </div>
      <Loaded answer={answer}>{(difference) => <DifferenceView of={difference} />}</Loaded>
    </div>
  );
}
