import { onTestFinished } from "vitest";
import { bundleOf } from "../../src/catalog/sandbox.ts";
import { inlineChecks } from "../../src/publishing/checks.ts";
import { Publisher } from "../../src/publishing/publisher.ts";
import { policyOptions } from "../../src/store/options.ts";
import { openStore } from "../../src/store/store.ts";

export const ADA = { name: "ada" };

/** A store that is closed when the test ends. */
export function storeAt(address = "memory:", options = { create: true }) {
  const store = openStore(address, options);
  onTestFinished(() => store.close());
  return store;
}

export const publisherOn = (store, { policy = {}, ...options } = {}) =>
  new Publisher({ store, policy: policyOptions.parse(policy), checks: inlineChecks(), ...options });

/** A submission of `orders`. `more` is further lines of YAML. */
export const orders = (version, fields = "id: string", more = "") => ({
  bundle: bundleOf(`name: orders\nversion: ${version}\nfields: { ${fields} }\n${more}`, "orders.yaml"),
});

/** What `store.contracts.add` takes. */
export const versionOf = (name, version, governance = {}) => ({
  ...{ name, version, status: "active", governance },
  bundle: bundleOf(JSON.stringify({ name, version, fields: { id: "string" } })),
});

export const logOf = async (store) =>
  (await store.log.list({ limit: 1000 })).items
    .reverse()
    .map(({ actor, action, contract, version }) => [actor, action, contract, version].join(" ").trim());
