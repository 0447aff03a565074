// Puts a row together from its columns, by their definition and repetition levels, as JSON text.

import type { SchemaTree } from "hyparquet";
import type { Shape } from "../../value/shape.js";
import { fieldsNamed } from "../csv/columns.js";
import type { Column } from "./column.js";
import { scalarText } from "./scalars.js";

type Read = () => string;

interface Place {
  readonly node: SchemaTree;
  /** The levels at which this field is there, and is repeated. */
  readonly definition: number;
  readonly repetition: number;
  readonly shapes: readonly Shape[];
}

const kindOf = ({ element }: SchemaTree): string | undefined =>
  element.logical_type?.type ?? element.converted_type;
const isRepeated = ({ element }: SchemaTree): boolean => element.repetition_type === "REPEATED";
const itemsOf = (shapes: readonly Shape[]): Shape[] => shapes.flatMap((shape) => shape.item() ?? []);

function inside({ definition, repetition }: Place, node: SchemaTree, shapes: readonly Shape[]): Place {
  return {
    node,
    definition: definition + ((node.element.repetition_type ?? "REQUIRED") === "REQUIRED" ? 0 : 1),
    repetition: repetition + (isRepeated(node) ? 1 : 0),
    shapes,
  };
}

/** Parquet has only null for a field that is left out, so the contract says which of the two it is. */
function isNullLeftOut(parents: readonly Shape[], name: string): boolean {
  const forbidNull = fieldsNamed(parents, name).map(({ types }) => types?.includes("null") === false);
  const isRequired = parents.some(({ requiredNames }) => requiredNames.includes(name));
  return forbidNull.length > 0 && !forbidNull.includes(false) && !isRequired;
}

export class Rows {
  readonly #columns: ReadonlyMap<SchemaTree, Column>;
  readonly #maxBytes: number;
  readonly #read: Read;
  #fault: string | undefined;

  constructor(
    root: SchemaTree,
    columns: ReadonlyMap<SchemaTree, Column>,
    shapes: readonly Shape[],
    maxBytes: number,
  ) {
    this.#columns = columns;
    this.#maxBytes = maxBytes;
    this.#read = this.#object({ node: root, definition: 0, repetition: 0, shapes });
  }

  next(): { readonly text: string; readonly fault: string | undefined } {
    this.#fault = undefined;
    const text = this.#read();
    return { text, fault: this.#fault };
  }

  #field(place: Place): Read {
    if (isRepeated(place.node))
      return this.#repeated(place, "[]", this.#value({ ...place, shapes: itemsOf(place.shapes) }));
    const read = this.#value(place);
    return place.node.element.repetition_type === "OPTIONAL" ? this.#unlessAbsent(place, "null", read) : read;
  }

  /** For a field that is known to be there. */
  #value(place: Place): Read {
    const { node } = place;
    const kind = kindOf(node);
    const column = this.#columns.get(node);
    if (column) {
      const text = scalarText(node.element);
      const spoil = (cause: string): void => {
        this.#fault ??= `the column ${node.path.join(".")} ${cause}`;
      };
      return () => text(column.take() as never, spoil);
    }
    if (kind === "VARIANT") throw new Error(`${node.path.join(".")} is a VARIANT, which Weir does not read`);
    const [only, ...others] = node.children;
    if (!only || others.length > 0 || !isRepeated(only)) return this.#object(place);
    if (kind === "LIST") return this.#list(place, only);
    return kind?.startsWith("MAP") && only.children.length === 2
      ? this.#map(place, only)
      : this.#object(place);
  }

  #object(place: Place): Read {
    const members = place.node.children.map((child) => {
      const { name } = child.element;
      const read = this.#field(inside(place, child, fieldsNamed(place.shapes, name)));
      return { key: `${JSON.stringify(name)}:`, read, skipsNull: isNullLeftOut(place.shapes, name) };
    });
    return () => {
      let text = "";
      for (const { key, read, skipsNull } of members) {
        const value = read();
        if (!skipsNull || value !== "null") text += text === "" ? key + value : `,${key}${value}`;
      }
      return `{${text}}`;
    };
  }

  #list(list: Place, repeated: SchemaTree): Read {
    const place = inside(list, repeated, itemsOf(list.shapes));
    const [item, ...others] = repeated.children;
    // Older writers have no level between the repeated field and the item.
    const isItem = ["array", `${list.node.element.name}_tuple`].includes(repeated.element.name);
    const read =
      item && others.length === 0 && !isItem && !isRepeated(item)
        ? this.#field(inside(place, item, place.shapes))
        : this.#value(place);
    return this.#repeated(place, "[]", read);
  }

  #map(map: Place, repeated: SchemaTree): Read {
    const place = inside(map, repeated, []);
    const [key, value] = repeated.children.map((child) => this.#field(inside(place, child, []))) as [
      Read,
      Read,
    ];
    return this.#repeated(place, "{}", () => {
      const name = key();
      return `${name[0] === '"' ? name : JSON.stringify(name)}:${value()}`;
    });
  }

  #repeated(place: Place, empty: "[]" | "{}", read: Read): Read {
    const [first] = this.#columnsUnder(place.node);
    return this.#unlessAbsent(place, empty, () => {
      let text = read();
      while (first.repetition === place.repetition) {
        text += `,${read()}`;
        if (text.length > this.#maxBytes) throw new Error(`a row has more than ${this.#maxBytes} bytes`);
      }
      return `${empty[0]}${text}${empty[1]}`;
    });
  }

  #unlessAbsent({ node, definition }: Place, absent: string, read: Read): Read {
    const columns = this.#columnsUnder(node);
    return () => {
      if (columns[0].definition >= definition) return read();
      for (const column of columns) column.skip();
      return absent;
    };
  }

  #columnsUnder(node: SchemaTree): [Column, ...Column[]] {
    const own = this.#columns.get(node);
    const [first, ...rest] = own ? [own] : node.children.flatMap((child) => this.#columnsUnder(child));
    if (!first) throw new Error(`${node.path.join(".")} has no column`);
    return [first, ...rest];
  }
}
