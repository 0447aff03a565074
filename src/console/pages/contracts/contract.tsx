import type { ContractSummary, VersionDetail } from "../../../api/shapes/contracts.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { State } from "../../parts/badge.js";
import { Select, Tabs } from "../../parts/controls.js";
import { Card, Heading } from "../../parts/layout.js";
import { Loaded } from "../../parts/states.js";
import { Code } from "../../parts/values.js";
import { type Location, link, setQuery } from "../../shell/location.js";
import { LineageView } from "../lineage/lineage-view.js";
import { About } from "./about.js";
import { Changes } from "./changes.js";
import { FieldTree, Rules } from "./fields.js";
import { Versions } from "./versions.js";

const TABS = [
  ["fields", "Fields"],
  ["versions", "Versions"],
  ["changes", "Changes"],
  ["lineage", "Lineage"],
  ["source", "Source"],
] as const;

export function ContractPage({ name, query }: { name: string; query: Location["query"] }) {
  const summary = useAnswer<ContractSummary>(address(["contracts", name]));
  const version = query.version ?? summary.data?.version;
  const detail = useAnswer<VersionDetail>(
    version === undefined ? null : address(["contracts", name, "versions", version]),
  );
  const tab = TABS.find(([each]) => each === query.tab)?.[0] ?? "fields";
  const versions = summary.data?.versions.map((each) => each.version) ?? [];
  const reload = () => {
    summary.reload();
    detail.reload();
  };

  const controls = (
    <>
      <Select
        label="Version"
        value={version}
        options={versions}
        onChange={(version) => setQuery({ version, older: null })}
      />
      <a class="button" href={link(["playground"], { contract: name, version })}>
        Try a message
      </a>
      <a class="button primary" href={link(["editor"], { contract: name, version })}>
        Edit as a new version
      </a>
    </>
  );
  const panels = {
    fields: (contract: VersionDetail) => (
      <div class="split aside">
        <div class="stack">
          <FieldTree contract={contract} />
          <Rules contract={contract} />
        </div>
        <About contract={contract} />
      </div>
    ),
    versions: () => <Versions name={name} onChange={reload} />,
    changes: ({ version }: VersionDetail) => (
      <Changes name={name} version={version} versions={versions} query={query} />
    ),
    lineage: () => <LineageView contract={name} />,
    source: ({ file, source, files }: VersionDetail) =>
      [{ path: file, text: source }, ...files].map(({ path, text }) => (
        <Card key={path} title={path}>
          <Code label={path} text={text} />
        </Card>
      )),
  };
  return (
    <>
      <Heading
        title={name}
        badge={detail.data && <State of={detail.data.status} />}
        actions={summary.data && controls}
      >
        {(detail.data ?? summary.data)?.description}
      </Heading>
      <Loaded answer={summary}>
        {() => (
          <>
            <Tabs label="Views of the contract" name="tab" value={tab} options={TABS} />
            <Loaded answer={detail}>{panels[tab]}</Loaded>
          </>
        )}
      </Loaded>
    </>
  );
}
