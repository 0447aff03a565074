import { bundleOf } from "../../catalog/sandbox.js";
import { snapshot as snapshotShape } from "../../store/bundle.js";
import { fits } from "../../store/contracts.js";
import { type EndpointGroup, endpoint } from "../endpoint.js";
import { pageFrom } from "../paging.js";
import { Refusal } from "../problem.js";
import type { RouteView } from "../route-board.js";
import { pageOf, paging } from "../shapes/basics.js";
import * as shapes from "../shapes/contracts.js";
import { currentOf, type Shelved, summaryOf } from "../shelf.js";

function contractSummary(contract: Shelved, routes: readonly RouteView[]): shapes.ContractSummary {
  const { name, governance, versions } = contract;
  return {
    ...summaryOf(name, currentOf(contract), governance),
    versions: versions.map(({ version, status }) => ({ version, status })),
    routes: routes
      .filter(({ contracts }) => contracts.some((each) => each.name === name))
      .map(({ route }) => route.name),
  };
}

const reading = { method: "GET", role: "read" } as const;

const list = endpoint({
  ...reading,
  id: "listContracts",
  path: "/contracts",
  summary: "Search the contracts, in the order of their names",
  query: shapes.contractQuery,
  answer: pageOf(shapes.contractSummary),
  async handle({ query, caller }, { shelf, routes }) {
    const { q: search, tag } = query;
    const found = (await shelf.all(caller)).filter(
      (contract) =>
        fits(contract, { ...query, search }) &&
        (tag === undefined || contract.governance.tags?.includes(tag)),
    );
    const { items, next } = pageFrom(found, query);
    const views = routes.all(caller);
    return { items: items.map((contract) => contractSummary(contract, views)), next };
  },
});

const get = endpoint({
  ...reading,
  id: "getContract",
  path: "/contracts/:name",
  summary: "A contract, and its versions in short",
  params: shapes.contractName,
  answer: shapes.contractSummary,
  handle: async ({ params, caller }, { shelf, routes }) =>
    contractSummary(await shelf.named(params.name, caller), routes.all(caller)),
});

const versions = endpoint({
  ...reading,
  id: "listVersions",
  path: "/contracts/:name/versions",
  summary: "A contract's versions, highest first",
  params: shapes.contractName,
  query: paging,
  answer: pageOf(shapes.versionSummary),
  async handle({ params, query, caller }, { shelf }) {
    const contract = await shelf.named(params.name, caller);
    const page = pageFrom(contract.versions, query);
    const items = [];
    for (const { version } of page.items) items.push((await shelf.open(contract, version)).summary);
    return { items, next: page.next };
  },
});

const version = endpoint({
  ...reading,
  id: "getVersion",
  path: "/contracts/:name/versions/:version",
  summary: "One version: its text, fields, rules and governance",
  params: shapes.versionName,
  answer: shapes.versionDetail,
  refusals: ["too_costly"],
  async handle({ params, caller, signal }, { shelf, workshop }) {
    const { summary, handed, bundle } = await shelf.open(
      await shelf.named(params.name, caller),
      params.version,
    );
    const { entry, files } = (await bundle()) ?? bundleOf(await workshop.run("restate", handed, signal));
    return {
      ...summary,
      ...(await workshop.run("outline", handed, signal)),
      source: files.find(({ path }) => path === entry)?.text ?? "",
      file: entry,
      files: files.filter(({ path }) => path !== entry),
    };
  },
});

const diff = endpoint({
  id: "diffContracts",
  method: "POST",
  path: "/contracts/diff",
  summary: "Whether a change is compatible, and if not, which message proves it",
  role: "read",
  body: shapes.diffRequest,
  answer: shapes.difference,
  refusals: ["not_found", "invalid_contract"],
  async handle({ body: { older, newer, mode, exact = false }, caller, signal }, { shelf, workshop }) {
    const versions = { older: await shelf.choose(older, caller), newer: await shelf.choose(newer, caller) };
    return workshop.run("diff", { ...versions, mode, exact }, signal);
  },
});

const snapshot = endpoint({
  ...reading,
  id: "getSnapshot",
  path: "/snapshot",
  summary: "Every version with its files, for a sidecar that follows this server",
  query: shapes.snapshotQuery,
  answer: snapshotShape,
  mayBeUnchanged: true,
  refusals: ["conflict"],
  async handle({ query: { name, known }, caller }, { host: { store } }) {
    if (!store) throw new Refusal("conflict", "this Weir has no store, so it cannot be followed");
    return store.contracts.snapshot(
      { names: name === undefined ? undefined : [name].flat(), team: caller.team },
      known,
    );
  },
});

export const contracts: EndpointGroup = {
  name: "contracts",
  endpoints: [list, get, versions, version, diff, snapshot],
};
