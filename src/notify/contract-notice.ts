import { hash } from "node:crypto";
import type { Status } from "../contract/format/contract-file.js";
import type { Governance } from "../contract/format/governance.js";

/** A version was published, or its status or sunset moved. */
export interface ContractChange {
  readonly name: string;
  readonly version: string;
  readonly status: Status;
  readonly sunset: string | undefined;
  /** Left out for a new version. */
  readonly from?: Status;
  /** Its own, then the contract's: a consumer that a new version leaves out has most reason to hear of it. */
  readonly governances: readonly Governance[];
  readonly actor: string;
  readonly at: number;
}

/** As a webhook gets it. */
export interface ContractNotice {
  readonly weir: 1;
  readonly event: "contract_published" | "contract_status_changed";
  readonly id: string;
  readonly time: string;
  readonly summary: string;
  readonly actor: string;
  readonly contract: {
    readonly name: string;
    readonly version: string;
    readonly status: Status;
    readonly sunset: string | null;
  };
  readonly previous_status: Status | null;
  readonly owner: NonNullable<Governance["owner"]> | null;
  readonly consumers: NonNullable<Governance["consumers"]>;
}

export function contractNoticeOf(change: ContractChange): ContractNotice {
  const { name, version, status, sunset, from, governances, actor, at } = change;
  const consumers = governances.flatMap((governance) => governance.consumers ?? []);
  const what = from === undefined ? `was published as ${status}` : `is ${status}`;
  return {
    weir: 1,
    event: from === undefined ? "contract_published" : "contract_status_changed",
    id: hash("sha256", JSON.stringify([name, version, status, at])).slice(0, 32),
    time: new Date(at).toISOString(),
    summary: `${name} ${version} ${what}${sunset === undefined ? "" : `, with its sunset on ${sunset}`}`,
    actor,
    contract: { name, version, status, sunset: sunset ?? null },
    previous_status: from ?? null,
    owner: governances[0]?.owner ?? null,
    consumers: consumers.filter(
      (one, index) => consumers.findIndex((other) => other.name === one.name) === index,
    ),
  };
}
