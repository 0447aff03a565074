import type { Document } from "../document/document.js";
import {
  compileSchema,
  type Draft,
  type Extensions,
  SchemaError,
  type SchemaProblem,
} from "../enforcer/index.js";
import { type FindMeaning, findAmong, type Meanings } from "../enforcer/meaning.js";
import { distinctProblems, type Problem } from "../errors/load-error.js";
import { compileRule, type Rule, RuleError } from "../rules/index.js";
import { DEFAULT_LIMITS, type Limits } from "../value/limits.js";
import type { PathSegment } from "../value/path.js";
import type { Shape } from "../value/shape.js";
import { type Bindings, bindingsOf } from "./binding.js";
import type { CompiledContract, Verdict } from "./compiled-contract.js";
import type { ContractDefinition } from "./definition.js";
import { deprecatedFieldsOf } from "./deprecated-fields.js";
import { findField } from "./field-path.js";
import { judgeWith } from "./judge.js";
import { compileLifecycle } from "./lifecycle.js";
import { measuredFields } from "./measured-fields.js";
import { namesNoSchema } from "./named-schema.js";
import type { Reading } from "./read-contract.js";
import { refusal } from "./refusal.js";
import { allowedStates } from "./states.js";

export interface CompileOptions {
  readonly extensions?: Extensions | undefined;
  readonly limits?: Limits | undefined;
  /** Overrides the contract's own. */
  readonly strict?: boolean | undefined;
  readonly draft?: Draft | undefined;
}

export interface ConceptLookup {
  readonly findMeaning: FindMeaning;
  readonly isPinned: boolean;
}

/** What a contract's schema refers to: documents by URI, and concepts by name. */
export interface References {
  readonly documents: ReadonlyMap<string, Document>;
  /** Why a document is not among them, as a sentence. */
  readonly missing: ReadonlyMap<string, string>;
  readonly concepts?: ConceptLookup | undefined;
}

export interface SchemaCheck {
  check(value: unknown): Verdict;
  readonly shape: Shape;
}

/** Throws a LoadError with all that is wrong. `adapt` lets another checker stand in for the schema's. */
export function compileContract(
  reading: Reading,
  references: References,
  options: CompileOptions = {},
  adapt: (schema: SchemaCheck, definition: ContractDefinition) => SchemaCheck = (schema) => schema,
): CompiledContract {
  const { document } = reading;
  const limits = options.limits ?? DEFAULT_LIMITS;
  const written: ContractDefinition = {
    ...reading.definition,
    options: { ...reading.definition.options, strict: options.strict ?? reading.definition.options.strict },
    schemas: Object.fromEntries([...references.documents].map(([uri, { value }]) => [uri, value])),
    draft: options.draft,
  };
  if (namesNoSchema(written)) {
    const message =
      "this holds other things, and is not a schema itself. Name one in it, as FILE#/$defs/Order.";
    throw refusal(document.problemAt(["schema"], message));
  }
  // What a state excuses must not use up the room for errors.
  const excused = Object.values(written.lifecycle?.states ?? {}).flatMap((state) => state?.optional ?? []);
  const roomy = { ...limits, maxErrors: limits.maxErrors + excused.length };
  const schema = enforcerOf(written, reading, references, { ...options, limits: roomy });
  const { shape, meanings } = schema;
  const definition = meanings ? { ...written, concepts: meanings } : written;

  const problems: Problem[] = [];
  const rules = compileRules(definition, shape, document, problems);
  const states =
    definition.lifecycle &&
    compileLifecycle(
      definition.lifecycle,
      shape,
      allowedStates(definition),
      (path, message, atKey = false) => {
        problems.push(document.problemAt(["lifecycle", ...path], message, { atKey }));
      },
    );
  const faultsAt = (path: readonly PathSegment[], name: string | undefined): Problem[] => {
    const field = name === undefined ? undefined : findField(shape, name);
    return field && "fault" in field ? [document.problemAt(path, field.fault)] : [];
  };
  const measured = measuredFields(definition, shape, (path, message) => {
    problems.push(document.problemAt(["quality", ...path], message));
  });
  const deprecated = deprecatedFieldsOf(shape);
  for (const { label, replacedBy } of deprecated) {
    const faults = faultsAt(["schema"], replacedBy);
    problems.push(
      ...faults.map((fault) => ({ ...fault, message: `replaced_by of ${label}: ${fault.message}` })),
    );
  }
  if (problems.length > 0) throw refusal(problems);

  // Only a warning: a consumer that still lists a removed field must not keep the producer from starting.
  const staleFields = (definition.governance.consumers ?? []).flatMap(({ fields = [] }, consumer) =>
    fields.flatMap((name, index) => faultsAt(["consumers", consumer, "fields", index], name)),
  );
  return {
    name: definition.name,
    version: definition.version,
    status: definition.status,
    sunset: definition.sunset === undefined ? undefined : Date.parse(definition.sunset),
    team: definition.governance.owner?.team,
    file: document.file,
    rejectsDuplicateKeys: definition.options.duplicate_keys === "reject",
    shape,
    definition,
    measured,
    isPinned: references.concepts?.isPinned === true,
    bindings: schema.bindings,
    warnings: distinctProblems([...reading.warnings, ...schema.warnings, ...staleFields]),
    judge: judgeWith(adapt(schema, definition).check, states, rules, deprecated, limits.maxErrors),
    problemAt: (path, message) => document.problemAt(path, message),
    withStrict: (strict) => compileContract(reading, references, { ...options, strict }, adapt),
  };
}

function enforcerOf(
  { schema, uri, draft, schemas, options, concepts: earlier }: ContractDefinition,
  { document, unknownKeywords }: Reading,
  { documents, missing, concepts }: References,
  { extensions, limits }: CompileOptions,
): SchemaCheck & { warnings: Problem[]; meanings: Meanings | undefined; bindings(): Bindings } {
  function located(problem: SchemaProblem): Problem {
    const other = problem.uri === uri ? undefined : documents.get(problem.uri);
    const path = other ? problem.path : ["schema", ...problem.path];
    const words = path.at(-1) === "$schema" ? [] : problem.message.split(/\.?(?:\s|$)/);
    const cause = words.map((word) => missing.get(word)).find(Boolean);
    return (other ?? document).problemAt(path, cause ?? problem.message, { atKey: problem.atKey ?? false });
  }
  try {
    const { strict, formats, defaults } = options;
    const settings = { uri, draft, schemas, strict, formats, defaults, unknownKeywords, extensions, limits };
    // A definition that is compiled again brings its concepts along.
    const findMeaning = earlier ? findAmong(earlier) : concepts?.findMeaning;
    const { check, shape, warnings, root, meanings } = compileSchema(schema, { ...settings, findMeaning });
    return {
      check,
      shape,
      warnings: warnings.map(located),
      meanings,
      bindings: () => bindingsOf(root, located),
    };
  } catch (error) {
    throw error instanceof SchemaError ? refusal(error.problems.map(located)) : error;
  }
}

function compileRules(
  { rules }: ContractDefinition,
  shape: Shape,
  document: Document,
  problems: Problem[],
): Rule[] {
  return rules.flatMap((rule, index) => {
    try {
      return compileRule(rule, shape, { now: () => Date.now() });
    } catch (error) {
      if (!(error instanceof RuleError)) throw error;
      const path = ["rules", index, rule.sql === undefined ? "cel" : "sql"];
      problems.push(
        document.problemAt(path, `rule ${rule.name}: ${error.message}`, { offset: error.offset }),
      );
      return [];
    }
  });
}
