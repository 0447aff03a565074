// The definitions that versions keep: beside a contract in a folder, and among a published version's files.

import { stringify } from "yaml";
import { z } from "zod";
import { refusal } from "../contract/refusal.js";
import { checkShape } from "../document/check-shape.js";
import type { Document } from "../document/document.js";
import type { Extensions } from "../enforcer/index.js";
import type { Meanings } from "../enforcer/meaning.js";
import { quote } from "../value/text.js";
import { faultsOfConstraints } from "./constraints.js";
import { FULL_NAME, YAML_STYLE } from "./scheme.js";

const HEADER =
  "# Written by Weir: the concepts that these versions keep, whatever becomes of their schemes.\n";

const id = z.string().regex(FULL_NAME, "must be a concept's full name, as commerce.email");
const meaning = z.strictObject({
  concept: id,
  pii: z.boolean(),
  unit: z.string().optional(),
  constraints: z.record(id, z.record(z.string(), z.unknown())),
});
const pinsFile = z.strictObject({
  weir: z.literal(1, "must be 1, the only format that this release reads"),
  pins: z.record(z.string().regex(/^[^@]+@[^@]+$/, "must be NAME@VERSION"), z.record(z.string(), meaning)),
});

/** By `NAME@VERSION`, so that a contract's next version is not held to them. */
export type Pins = Readonly<Record<string, Meanings>>;

export const pinKey = ({ name, version }: { name: string; version: string }): string => `${name}@${version}`;

/** Throws a LoadError. */
export function readPins(document: Document, extensions?: Extensions): Pins {
  const checked = checkShape(pinsFile, document.value, document);
  if (!checked.ok) throw refusal(checked.problems);
  const { pins } = checked.value;
  const problems = Object.entries(pins).flatMap(([version, meanings]) =>
    Object.entries(meanings).flatMap(([name, { concept, constraints }]) => {
      const at = ["pins", version, name];
      // A store approves a definition by its `concept`, so a laxer concept's must not pass under this name.
      if (concept !== name && concept.split(".")[1] !== name)
        return document.problemAt(
          [...at, "concept"],
          `${quote(name)} cannot be pinned to another concept, ${concept}.`,
        );
      return Object.entries(constraints).flatMap(([source, schema]) =>
        faultsOfConstraints(schema, extensions).map(({ path, message }) =>
          document.problemAt([...at, "constraints", source, ...path], message),
        ),
      );
    }),
  );
  if (problems.length > 0) throw refusal(problems);
  return pins;
}

export const pinsText = (pins: Pins): string => HEADER + stringify({ weir: 1, pins }, YAML_STYLE);
