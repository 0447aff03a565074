// What the diagram draws of a pipeline's text.

import { type Alias, type Document, isMap, isSeq, visit, type YAMLMap } from "yaml";
import type { Outline, Part } from "../parts.js";
import { type Block, blocksOf, keyOf, noteOf, type Place, pairAt, parse } from "./blocks.js";
import { plainText, shownAs } from "./values.js";

const ADDRESSED = new Set(["from", "to", "dlq"]);
const JOINTS = new Map([
  ["rename", " → "],
  ["convert", " as "],
]);

function detailsOf(kind: string, value: unknown): string[] {
  if (isSeq(value)) return [value.items.map(plainText).join(", ")];
  if (!isMap(value)) return [plainText(value)];
  if (kind === "filter") return value.items.map((pair) => plainText(pair.value));
  if (!ADDRESSED.has(kind))
    return value.items.map(
      (pair) => keyOf(pair.key) + (JOINTS.get(kind) ?? " = ") + shownAs(pair.value, "computed").text,
    );
  const options = value.items.map(({ key }) => keyOf(key)).filter((key) => key !== "address");
  return [plainText(value.get("address", true)), options.length > 0 ? `with ${options.join(", ")}` : ""];
}

function partsOf(text: string, root: YAMLMap): Part[] {
  const blocks = blocksOf(text, root);
  const spansOf = (places: readonly Place[]) =>
    places.flatMap((place) => blocks.get(place) ?? []).map(({ start, end }) => ({ start, end }));

  function part(place: Place, more: readonly Place[] = []): Part {
    const [block, pair] = [blocks.get(place), pairAt(root, place)];
    const kind = typeof place === "string" ? place : keyOf(pair?.key);
    return {
      ...{ place, kind, isWritten: block !== undefined, spans: spansOf([place, ...more]) },
      details: detailsOf(kind, pair?.value).filter(Boolean),
      note: block ? noteOf(text, block as Block) : "",
    };
  }

  const steps = [...blocks.keys()].filter((place) => typeof place === "number");
  const drawn = ["name", "from", "contract", "transforms", "output_contract", "to", "dlq", "on_violation"];
  const others = [...blocks.keys()].filter((place) => typeof place === "string" && !drawn.includes(place));
  const [head, params] = [part("name", others), root.get("params", true)];
  const names = isMap(params) ? params.items.map(({ key }) => keyOf(key)) : [];
  return [
    { ...head, details: [...head.details, ...(names.length > 0 ? [`takes ${names.join(", ")}`] : [])] },
    ...["from", "contract", ...steps, "output_contract", "to"].map((place) => part(place)),
    part("dlq", ["on_violation"]),
  ];
}

/** The parser lets these pass. Moving or removing a part that has an anchor can make one. */
function aliasWithoutAnchor(document: Document): Alias | undefined {
  let found: Alias | undefined;
  visit(document, {
    Alias(_key, alias) {
      if (!alias.resolve(document)) found ??= alias;
    },
  });
  return found;
}

export function outlineOf(text: string): Outline {
  const document = parse(text);
  const { contents, errors } = document;
  const [error] = errors;
  const broken = (start: number, end: number, message: string): Outline => {
    const line = text.slice(0, start).split("\n").length;
    return { fault: { start, end, line, message } };
  };
  if (error) return broken(...error.pos, error.message);
  const { source, range } = aliasWithoutAnchor(document) ?? {};
  if (range) return broken(range[0], range[1], `There is no anchor &${source} above this`);
  const root = contents as unknown;
  if (!isMap(root)) return broken(0, 1, "A pipeline is one mapping, with keys such as name, from and to");
  return { parts: partsOf(text, root), onViolation: plainText(root.get("on_violation", true)) || "dlq" };
}
