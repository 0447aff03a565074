import { isJsonObject } from "../../value/json-object.js";
import { DEFAULT_LIMITS } from "../../value/limits.js";
import { formatPath } from "../../value/path.js";
import { Program } from "../emit/program.js";
import type { Keyword, Version } from "../keywords/keyword.js";
import type { SchemaOptions } from "../options.js";
import { suggestionFor, word } from "../report/wording.js";
import type { SchemaProblem } from "../schema-error.js";
import { link } from "./link.js";
import type { Location } from "./location.js";
import { META_SCHEMA_URIS } from "./meta-schemas.js";

function programOf(uri: string, schemas?: SchemaOptions["schemas"]): Program {
  const options = { schemas, formats: "annotate", unknownKeywords: "annotate" } as const;
  return new Program(link({ $ref: uri }, options, () => []).root, DEFAULT_LIMITS);
}

/** A constant that is worked out on first use, since most programs meet one draft. */
function official(version: Version): () => Program {
  let program: Program | undefined;
  return () => {
    program ??= programOf(META_SCHEMA_URIS[version]);
    return program;
  };
}

const OFFICIAL = {
  4: official(4),
  6: official(6),
  7: official(7),
  2019: official(2019),
  2020: official(2020),
};

/**
 * Checks one schema's own keywords. Its subschemas get their turn when they are reached, each in its own
 * dialect, so a contract pays nothing for the parts of a large document that it does not use.
 */
export function checkAgainstMetaSchema(
  location: Location,
  keywords: readonly Keyword[],
  options: SchemaOptions,
): SchemaProblem[] {
  const { value, dialect } = location;
  if (!isJsonObject(value)) return [];
  const own: Record<string, unknown> = {};
  for (const keyword of keywords) own[keyword.name] = withoutSubschemas(value[keyword.name], keyword);
  // Ajv's copies demand a non-empty list without repeats, which since draft 6 is only advice.
  if (dialect.version >= 6 && Array.isArray(own.enum)) own.enum = [null];

  const problems = problemsOf(OFFICIAL[dialect.version](), own, location);
  if (problems.length > 0 || !dialect.customMetaSchema || location.text("$schema") === undefined)
    return problems;
  return problemsOf(programOf(dialect.customMetaSchema, options.schemas), value, location);
}

function withoutSubschemas(value: unknown, { holds }: Keyword): unknown {
  const emptied = (member: unknown): unknown => (isJsonObject(member) ? {} : member);
  if (holds === undefined || holds === "reference") return value;
  if (Array.isArray(value)) return value.map(emptied);
  if (holds !== "map" || !isJsonObject(value)) return emptied(value);
  const others = Object.entries(value).filter(([, member]) => !isJsonObject(member));
  return Object.fromEntries(others);
}

function problemsOf(program: Program, schema: unknown, location: Location): SchemaProblem[] {
  try {
    if (program.accepts(schema)) return [];
    return program.explain(program.root, schema, 0).list.map((fault) => {
      const subject = fault.path.length === 0 ? "the schema" : `"${formatPath(fault.path)}"`;
      const message = word(fault, subject, false).message + suggestionFor(fault);
      return location.problem(
        message,
        fault.complaint.shows === "absence" ? fault.path.slice(0, -1) : fault.path,
      );
    });
  } finally {
    program.forget();
  }
}
