import type { ContractSummary, VersionDetail } from "../../../api/shapes/contracts.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { Heading } from "../../parts/layout.js";
import { Loaded } from "../../parts/states.js";
import { ContractLink } from "../../parts/values.js";
import type { Location } from "../../shell/location.js";
import { Draft } from "./draft.js";
import { nextVersion, withVersion } from "./next-version.js";

const NEW_CONTRACT = `name: payments
version: 1.0.0
description: What these messages mean.
owner: { team: billing, contact: billing@example.com }

fields:
  payment_id: uuid
  amount: number
  note: string?

rules:
  - name: amount_is_positive
    sql: amount > 0
`;

export function EditorPage({ query }: Location) {
  const { contract } = query;
  const summary = useAnswer<ContractSummary>(
    contract === undefined ? null : address(["contracts", contract]),
  );
  const version = query.version ?? summary.data?.version;
  const detail = useAnswer<VersionDetail>(
    contract && version ? address(["contracts", contract, "versions", version]) : null,
  );
  if (contract === undefined) {
    return (
      <>
        <Heading title="Editor">
          A new contract, checked as you type. To change one, open it under Contracts.
        </Heading>
        <Draft name="new" start={NEW_CONTRACT} query={query} />
      </>
    );
  }
  return (
    <>
      <Heading title="Editor">
        A new version from <ContractLink name={contract} version={version} />, checked as you type.
      </Heading>
      <Loaded answer={summary}>
        {({ versions }) => (
          <Loaded answer={detail}>
            {({ source, version, file, files }) => {
              const next = nextVersion(
                version,
                versions.map((each) => each.version),
              );
              // The editor has only this line end, and a draft that is back at its start must equal it.
              const start = withVersion(source.replace(/\r\n?/g, "\n"), version, next);
              const name = `${contract}@${version}`;
              // A path that names another version than its text draws a warning.
              const renamed = files.length === 0 ? file.replace(version, next) : file;
              return (
                <Draft key={name} name={name} start={start} bundle={{ file: renamed, files }} query={query} />
              );
            }}
          </Loaded>
        )}
      </Loaded>
    </>
  );
}
