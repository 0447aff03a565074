import { didYouMean } from "../../errors/suggest.js";
import { isJsonObject } from "../../value/json-object.js";
import { quote } from "../../value/text.js";
import { DIALECTS, type Dialect, officialDialect, withVocabularies } from "./dialect.js";
import { Location } from "./location.js";
import { officialMetaSchema } from "./meta-schemas.js";
import { displayUri, documentKey, pointerSegments, resolveUri } from "./uri.js";

export interface Anchors {
  readonly named: Map<string, Location>;
  /** `$recursiveAnchor` is the dynamic anchor without a name. */
  readonly dynamic: Map<string, Location>;
}

/** Finds what a reference points at. A document is searched for identifiers only when one is needed. */
export class Registry {
  readonly #supplied = new Map<string, { uri: string; value: unknown }>();
  readonly #opened = new Map<string, Location>();
  readonly #resources = new Map<string, Location>();
  readonly #anchors = new Map<Location, Anchors>();
  readonly #indexed = new Set<Location>();
  /** Schemas that claim a URI or an anchor that another in their document has. */
  readonly duplicates = new Map<Location, string>();

  constructor(schemas: Readonly<Record<string, unknown>> = {}) {
    for (const [uri, value] of Object.entries(schemas)) this.#supplied.set(documentKey(uri), { uri, value });
  }

  /** A document that declares no dialect is read in `dialect`. */
  open(uri: string, value: unknown, dialect: Dialect): Location {
    const root = Location.rootOf({ uri, dialectNamed: (name) => this.#dialect(name, []) }, value, dialect);
    this.#opened.set(documentKey(uri), root);
    for (const key of [documentKey(uri), root.base]) {
      if (!this.#resources.has(key)) this.#resources.set(key, root);
    }
    return root;
  }

  /** The target, or why there is none. */
  resolve(reference: string, from: Location): Location | string {
    const address = resolveUri(reference, from.base);
    if (!address) return "it is not a valid URI here";
    const { resource, fragment } = address;
    const start = resource === from.base ? from.resource : this.#resource(resource, from.dialect);
    if (!start) return `no schema was supplied for ${displayUri(resource)}`;
    if (fragment !== "" && !fragment.startsWith("/")) {
      const { named } = this.anchorsOf(start);
      return named.get(fragment) ?? `there is no such anchor.${didYouMean(fragment, named.keys())}`;
    }
    let at = start;
    for (const segment of pointerSegments(fragment)) {
      const next = at.child(segment);
      const siblings = !next && isJsonObject(at.value) ? Object.keys(at.value) : [];
      if (!next) return `there is no ${quote(segment)}.${didYouMean(segment, siblings)}`;
      at = next;
    }
    return at;
  }

  anchorsOf(resource: Location): Anchors {
    this.index(resource);
    return this.#anchors.get(resource) ?? { named: new Map(), dynamic: new Map() };
  }

  /** Files the identifiers and anchors at or below a resource. */
  index(resource: Location): void {
    if (this.#indexed.has(resource)) return;
    this.#indexed.add(resource);
    resource.eachSchema((schema) => {
      if (schema.resource === schema) this.#claim(this.#resources, schema.base, schema);
      const { version } = schema.dialect;
      const anchor = version <= 7 ? schema.id?.split("#")[1] : schema.text("$anchor");
      const dynamic = version === 2020 ? schema.text("$dynamicAnchor") : undefined;
      const recursive = version === 2019 && schema.resource === schema && hasRecursiveAnchor(schema);
      if (!anchor && !dynamic && !recursive) return;

      const anchors = this.#anchors.get(schema.resource) ?? { named: new Map(), dynamic: new Map() };
      this.#anchors.set(schema.resource, anchors);
      if (anchor && !anchor.startsWith("/")) this.#claim(anchors.named, anchor, schema);
      if (dynamic) this.#claim(anchors.named, dynamic, schema);
      if (dynamic || recursive) anchors.dynamic.set(dynamic ?? "", schema);
    });
  }

  has(resource: string): boolean {
    return this.#resources.has(resource);
  }

  #claim(names: Map<string, Location>, name: string, schema: Location): void {
    const holder = names.get(name);
    if (!holder) names.set(name, schema);
    else if (holder !== schema && holder.document === schema.document) this.duplicates.set(schema, name);
  }

  #resource(key: string, dialect: Dialect): Location | undefined {
    const known = this.#resources.get(key);
    if (known) return known;
    const { uri, value } = this.#supplied.get(key) ?? { uri: key, value: officialMetaSchema(key) };
    if (value !== undefined) return this.open(uri, value, dialect);
    for (const [other, { uri, value }] of this.#supplied) {
      this.index(this.#opened.get(other) ?? this.open(uri, value, dialect));
    }
    return this.#resources.get(key);
  }

  #dialect(uri: string, via: readonly string[]): Dialect | string {
    const official = officialDialect(uri);
    if (official) return official;
    const key = documentKey(uri);
    const supplied = [...this.#supplied.values()].map(({ value }) => value).filter(isJsonObject);
    const meta = this.#supplied.get(key)?.value ?? supplied.find(({ $id }) => $id === uri);
    if (!isJsonObject(meta)) {
      return `${quote(uri)} is not draft 4, 6, 7, 2019-09 or 2020-12, and no such meta-schema was supplied`;
    }
    const parent = typeof meta.$schema === "string" && !via.includes(key) ? meta.$schema : undefined;
    const base = parent === undefined ? DIALECTS["2020-12"] : this.#dialect(parent, [...via, key]);
    if (typeof base === "string") return base;
    const listed = base.version >= 2019 ? meta.$vocabulary : undefined;
    const dialect = isJsonObject(listed) ? withVocabularies(base, listed) : base;
    return typeof dialect === "string" ? dialect : { ...dialect, customMetaSchema: uri };
  }
}

function hasRecursiveAnchor({ value }: Location): boolean {
  return isJsonObject(value) && value.$recursiveAnchor === true;
}
