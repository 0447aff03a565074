// Contracts that are a registry's subjects, which a route names as `subject:orders-value`.

import semver from "semver";
import { type CompileOptions, compileContract } from "../contract/compile-contract.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { ProtoFile } from "../contract/dialects/protobuf/parse.js";
import { type Reading, readContracts } from "../contract/read-contract.js";
import { refusal } from "../contract/refusal.js";
import { WireSchemaError } from "../contract/wire-schema.js";
import { type Document, documentOf } from "../document/document.js";
import { valueAt } from "../document/value-at.js";
import { WeirError } from "../errors/weir-error.js";
import type { RegistryClient } from "../registry/client.js";
import { inlineFormOf, jsonOf } from "../registry/inline-form.js";
import { References } from "../registry/references.js";
import type { RegisteredSchema } from "../registry/registered-schema.js";
import { subjectRules } from "../registry/subject-rules.js";
import { withPiiTags } from "../registry/tagged-fields.js";

/** After `#`, the name of a Protobuf message. */
const SUBJECT = /^subject:([^#]+)(?:#(.+))?$/;
/** A JSON Schema's references are relative to this, which is no place that could be read. */
const BASE = "registry:/";

export const isSubject = (name: string): boolean => SUBJECT.test(name);

/** The highest version in a range, where version 3 counts as 3.0.0. Throws a WeirError. */
export async function subjectVersion(client: RegistryClient, name: string, range: string): Promise<number> {
  const [, subject = ""] = SUBJECT.exec(name) ?? [];
  const versions = await client.versions(subject);
  if (!versions) throw new WeirError("not_found", `${client.name} has no subject ${subject}`);
  const fitting = versions.filter((version) => semver.satisfies(`${version}.0.0`, range));
  if (fitting.length > 0) return Math.max(...fitting);
  throw new WeirError(
    "not_found",
    `no version of ${subject} matches ${range}. There are: ${versions.join(", ")}`,
  );
}

/** Throws a LoadError for what cannot be enforced, and another WeirError for a failure of the registry. */
export async function loadSubject(
  client: RegistryClient,
  name: string,
  version: number,
  options: CompileOptions & { readonly ignoredRules: readonly string[] },
): Promise<CompiledContract> {
  const [, subject = "", message] = SUBJECT.exec(name) ?? [];
  const registered = await client.version(subject, version);
  if (!registered) throw new WeirError("not_found", `${client.name} has no version ${version} of ${subject}`);
  const references = await new References(client).of(registered);
  const file = `${name}@${version}`;
  const { rules, refusals } = subjectRules(registered, options.ignoredRules);
  if (refusals.length > 0) throw refusal(refusals.map((sentence) => ({ file, message: sentence })));

  try {
    const isJson = registered.schemaType === "JSON";
    const schema = isJson ? jsonOf(registered) : wireSchemaOf(registered, references, message);
    const document = documentOf({ weir: 1, name, version: `${version}.0.0`, schema, rules }, file);
    const [read] = readContracts({ document, uri: BASE }, options.extensions) as [Reading];
    const definition = {
      ...read.definition,
      schema: withPiiTags(read.definition.schema, [registered, ...references.values()]),
    };
    const documents = isJson ? documentsOf(registered, references) : new Map();
    // Confluent's serializers take a JSON Schema without `$schema` for draft 7.
    const settings = { ...options, draft: "7" } as const;
    return compileContract(
      { ...read, definition, unknownKeywords: "annotate" },
      { documents, missing: new Map() },
      settings,
    );
  } catch (error) {
    throw error instanceof WireSchemaError ? refusal({ file, message: error.message }) : error;
  }
}

function wireSchemaOf(
  root: RegisteredSchema,
  references: ReadonlyMap<string, RegisteredSchema>,
  message?: string,
): object {
  const form = inlineFormOf(root, references);
  if ("avro" in form) return form;
  const main = new ProtoFile({ text: form.protobuf, imports: form.imports }).mainMessages.map(
    ({ name }) => name,
  );
  if (message !== undefined || main.length < 2) return { ...form, message };
  throw new WireSchemaError([], `this defines ${main.join(", ")}. Name one, as subject:NAME#${main[0]}.`);
}

/** The references by the addresses that their names resolve to. */
function documentsOf(
  root: RegisteredSchema,
  references: ReadonlyMap<string, RegisteredSchema>,
): Map<string, Document> {
  const documents = new Map<string, Document>();
  const pending: [RegisteredSchema, string][] = [[root, BASE]];
  const seen = new Set([root]);
  for (const [referrer, uri] of pending) {
    const id = String(valueAt(jsonOf(referrer), ["$id"]) ?? "");
    const base = URL.canParse(id, uri) ? new URL(id, uri).href : uri;
    for (const { name } of referrer.references) {
      const target = references.get(name);
      if (!target || !URL.canParse(name, base)) continue;
      const address = new URL(name, base).href.replace(/#.*/, "");
      documents.set(address, documentOf(withPiiTags(jsonOf(target), [root, ...references.values()]), name));
      if (!seen.has(target)) pending.push([target, address]);
      seen.add(target);
    }
  }
  return documents;
}
