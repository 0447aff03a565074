// As much of an OpenAPI document as the page reads.

export interface Schema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly enum?: readonly unknown[];
  readonly default?: unknown;
  readonly examples?: readonly unknown[];
  readonly minimum?: number;
  readonly required?: readonly string[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
}

export interface Parameter {
  readonly name: string;
  readonly in: string;
  readonly required?: boolean;
  readonly description?: string;
  readonly schema?: Schema;
}

interface Body {
  readonly description?: string;
  readonly content?: Readonly<Record<string, { readonly schema?: Schema; readonly example?: unknown }>>;
}

interface Described {
  readonly summary?: string;
  readonly description?: string;
  readonly tags?: readonly string[];
  readonly parameters?: readonly Parameter[];
  readonly requestBody?: Body;
  readonly responses?: Readonly<Record<string, Body>>;
}

export interface OpenApi {
  readonly paths: Readonly<Record<string, Readonly<Record<string, Described>>>>;
  readonly components?: { readonly schemas?: Readonly<Record<string, Schema>> };
}

export interface Operation extends Described {
  /** As `GET /routes`. */
  readonly id: string;
  readonly method: string;
  /** Below /api/v1. */
  readonly path: string;
}

export function operationsOf({ paths }: OpenApi): Operation[] {
  return Object.entries(paths).flatMap(([whole, methods]) =>
    Object.entries(methods).map(([name, described]) => {
      const [method, path] = [name.toUpperCase(), whole.replace(/^\/api\/v1/, "")];
      return { ...described, id: `${method} ${path}`, method, path };
    }),
  );
}

export const contentOf = (body: Body | undefined) => Object.values(body?.content ?? {})[0];

export const resolved = (schema: Schema, { components }: OpenApi): Schema =>
  components?.schemas?.[schema.$ref?.split("/").at(-1) ?? ""] ?? schema;

/** The least that a schema asks for, to be filled in. A switch starts on, since `dryRun` is one. */
export function sampleOf(given: Schema, document: OpenApi): unknown {
  const schema = resolved(given, document);
  const stated = schema.examples?.[0] ?? schema.default ?? schema.enum?.[0];
  if (stated !== undefined) return stated;
  const [branch] = schema.anyOf ?? schema.oneOf ?? [];
  if (branch) return sampleOf(branch, document);
  const [type] = [schema.type].flat();
  if (type === "string") return "";
  if (type === "boolean") return true;
  if (type === "array") return [];
  if (type === "number" || type === "integer") return Math.max(0, schema.minimum ?? 0);
  return Object.fromEntries(
    (schema.required ?? []).map((key) => [key, sampleOf(schema.properties?.[key] ?? {}, document)]),
  );
}

const quoted = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;

/** It names a variable, so that a pasted command holds no token. */
export function curlCommand(
  method: string,
  url: string,
  body: string | undefined,
  needsToken: boolean,
): string {
  return [
    `curl ${method === "GET" ? "" : `-X ${method} `}${quoted(url)}`,
    ...(needsToken ? ['-H "Authorization: Bearer $WEIR_API_TOKEN"'] : []),
    ...(body === undefined ? [] : ["-H 'Content-Type: application/json'", `--data-raw ${quoted(body)}`]),
  ].join(" \\\n  ");
}
