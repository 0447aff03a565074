// A pipeline's YAML without the secrets that were typed into it. All else stays, byte for byte.

import { isMap, isScalar, isSeq, Parser, type Scalar } from "yaml";
import { isMergeKey, keyText, parseYamlTree } from "../document/yaml-tree.js";
import { isSecretInQuery, isSecretName, MASK, maskUrls } from "../value/secrets.js";

const VARIABLE = /((?<!\$)\$\{[^}]*\})/;
const OPEN_HEADER = /^(accept(-\w+)?|content-type|user-agent|[\w-]+-version)$/i;
/** Keys of `auth` that say how to sign in, and not with what. */
const OPEN_AUTH = /^(type|header|param|scopes?|audience|\w+_url)$/;
/** Where a key is a field's name, and its value no data. */
const ABOUT_FIELDS = new Set(["rename", "convert", "select", "drop", "paging"]);

/** A reference to a variable is no secret, while its default is. */
function maskLiterals(secret: string): string {
  const mask = (part: string, index: number): string =>
    index % 2 === 1
      ? part.replace(/:-.+\}$/s, `:-${MASK}}`)
      : part.replace(/^((?:bearer|basic|token) +|[\s:]*)(.*)$/is, (_, lead, rest) => lead + (rest && MASK));
  return secret.split(VARIABLE).map(mask).join("");
}

/** For text that is not itself a secret, but may hold one. */
export function maskText(text: string): string {
  if (text.includes("PRIVATE KEY-----")) return MASK;
  const withoutDefaults = text.replace(/\$\{(\w+):-[^}]+\}/g, (whole, name: string) =>
    isSecretName(name) ? `\${${name}:-${MASK}}` : whole,
  );
  // As in a body that is written as JSON text.
  const withoutMembers = withoutDefaults.replace(
    /("([\w-]+)"\s*:\s*")((?:[^"\\]|\\.)+)/g,
    (whole, lead: string, name: string, value: string) =>
      isSecretName(name) ? lead + maskLiterals(value) : whole,
  );
  // As in a form's body, or a connection string.
  const withoutPairs = withoutMembers.replace(
    /(^|\s)([\w.-]+)=([^\s&;=:][^\s&;]*)/g,
    (whole, lead: string, name: string, value: string) =>
      isSecretName(name) ? `${lead}${name}=${maskLiterals(value)}` : whole,
  );
  return maskUrls(withoutPairs, maskLiterals);
}

/** A line that has been commented out keeps its secret. */
function maskComment(comment: string): string {
  const text = maskText(comment);
  const found = [...text.matchAll(/(?<![\w?&{-])([\w-]+)["']?(?::\s+|\s*=\s*)/g)].find(
    ([, name = ""]) => isSecretName(name) || name === "headers",
  );
  const end = found ? found.index + found[0].length : text.length;
  return text.slice(0, end) + maskLiterals(text.slice(end));
}

function isSecretAt(path: readonly string[]): boolean {
  const [top = "", second = "", ...deeper] = path;
  const key = path.at(-1) ?? "";
  if (top === "params") return isSecretName(second) && (deeper[0] ?? "default") === "default";
  if (ABOUT_FIELDS.has(second)) return false;
  if (top === "transforms") return key !== "sql" && key !== "cel" && deeper.some(isSecretName);
  if (second === "headers") return !OPEN_HEADER.test(key);
  if (second === "auth") return !OPEN_AUTH.test(key);
  if (second === "query" && deeper.length > 0) return deeper.some(isSecretInQuery);
  return path.some(isSecretName) && !/_(file|url)$/.test(key);
}

function* commentsIn(token: unknown): Generator<{ offset: number; source: string }> {
  if (typeof token !== "object" || token === null) return;
  if (Reflect.get(token, "type") === "comment") yield token as { offset: number; source: string };
  else for (const inner of Object.values(token)) yield* commentsIn(inner);
}

/** As a variable that is not set, so that a copy which is put to use is refused, and does not send or store the mask. */
const asVariables = (masked: string): string =>
  masked
    .split(VARIABLE)
    .map((part, index) => (index % 2 === 1 ? part : part.replaceAll(MASK, `\${${MASK}}`)))
    .join("");

function written({ type }: Scalar, old: string, value: string): string {
  // What has braces already and no quotes is in no flow mapping, where braces would need them.
  const isPlain = type === "PLAIN" && old.includes("${") && /^[\w$]\S*$/.test(value) && !old.includes("\n");
  return (isPlain ? value : JSON.stringify(value)) + (/\n*$/.exec(old)?.[0] ?? "");
}

export function maskSource(text: string): string {
  const tree = parseYamlTree(text, "yaml");
  // What cannot be read cannot be masked.
  if (tree.flaws.length > 0) return `# ${MASK}\n`;
  const secrets = new Set<Scalar>();
  const scalars = new Set<Scalar>();

  // Aliases are followed, so that a value is masked where it is written if any use of it is a secret.
  function visit(given: unknown, path: readonly string[]): void {
    const node = tree.resolve(given);
    if (isSeq(node)) for (const item of node.items) visit(item, path);
    if (isMap(node))
      for (const { key, value } of node.items)
        visit(value, isMergeKey(key) ? path : [...path, keyText(tree.resolve(key)) ?? ""]);
    if (!isScalar(node) || node.value === null || typeof node.value === "boolean") return;
    scalars.add(node);
    if (isSecretAt(path)) secrets.add(node);
  }
  visit(tree.root, []);

  const edits: [start: number, end: number, text: string][] = [];
  for (const scalar of scalars) {
    const [start = 0, end = 0] = scalar.range ?? [];
    const value = String(scalar.source ?? scalar.value);
    const masked = secrets.has(scalar) ? maskLiterals(value) : maskText(value);
    if (masked !== value)
      edits.push([start, end, written(scalar, text.slice(start, end), asVariables(masked))]);
  }
  for (const { offset, source } of commentsIn([...new Parser().parse(text)]))
    if (!edits.some(([start, end]) => offset >= start && offset < end))
      edits.push([offset, offset + source.length, maskComment(source)]);
  return edits
    .sort(([a], [b]) => b - a)
    .reduce((left, [start, end, put]) => left.slice(0, start) + put + left.slice(end), text);
}
