import { toBoolean } from "../../enforcer/coercions/boolean.js";
import type { Shape } from "../../value/shape.js";
import type { CellContext } from "./cell-context.js";
import type { CellType } from "./cell-type.js";
import { type Column, fieldsNamed } from "./columns.js";
import { DateCells } from "./date-cells.js";
import { ambiguous, rounded } from "./doubts.js";
import { NumberCells } from "./number-cells.js";
import { AS_A_SPREADSHEET_ROUNDS, JSON_NUMBER } from "./numbers.js";

/** PostgreSQL writes `t` and `f`. */
const LETTERS = new Map(Object.entries({ t: true, y: true, f: false, n: false }));
const NEEDS_ESCAPES = /["\\\p{Cc}]/u;

export interface TypedColumn extends Column {
  readonly type: CellType;
}

/** A key of the record that a row becomes: a column, or an object of columns. */
interface Member {
  /** The key as JSON, with its colon. */
  readonly prefix: string;
  readonly column: TypedColumn | undefined;
  readonly members: Member[];
  /** Its JSON when its cells are empty; undefined leaves it out. */
  readonly whenEmpty: string | undefined;
}

/** Writes a row as JSON, by its columns' types. A cell that does not fit stays text, for the contract to judge. */
export class Converter {
  readonly #context: CellContext;
  readonly #columns: readonly TypedColumn[];
  readonly #members: Member[] = [];
  readonly #nulls: ReadonlySet<string> | undefined;
  readonly #numbers: NumberCells;
  readonly #dates: DateCells;

  constructor(columns: readonly TypedColumn[], roots: readonly Shape[], context: CellContext) {
    this.#context = context;
    this.#columns = columns;
    const nulls = context.options.null_values;
    this.#nulls = nulls && new Set(nulls.map((text) => text.trim()));
    this.#numbers = new NumberCells(context);
    this.#dates = new DateCells(context);
    const placed = new Map<string, Member>();
    for (const column of columns) {
      let [members, parents] = [this.#members, roots];
      for (const [depth, name] of column.keys.entries()) {
        const id = JSON.stringify(column.keys.slice(0, depth + 1));
        let member = placed.get(id);
        if (member === undefined) {
          member = memberOf(name, parents, depth === column.keys.length - 1 ? column : undefined);
          placed.set(id, member);
          members.push(member);
        }
        [members, parents] = [member.members, fieldsNamed(parents, name)];
      }
    }
  }

  jsonOf(cells: readonly string[]): string {
    return this.#object(this.#members, cells, true) ?? "{}";
  }

  /** Gathers what a row shows of the decimal mark and the order of dates. */
  observe(cells: readonly string[], line: number): void {
    for (const column of this.#columns) {
      const { number, date, text: isText } = column.type;
      if (isText || !(number || date)) continue;
      const text = (cells[column.index] ?? "").trim();
      if (this.#nulls?.has(text)) continue;
      if (number) this.#numbers.observe(column, text, line);
      if (date) this.#dates.observe(column, text, line);
    }
  }

  /** Undefined if all its cells are empty, unless it `isNeeded`. */
  #object(members: readonly Member[], cells: readonly string[], isNeeded = false): string | undefined {
    let json = "";
    let isFilled = isNeeded;
    for (const { prefix, column, members: inner, whenEmpty } of members) {
      let value = column ? this.#value(column, cells[column.index] ?? "") : this.#object(inner, cells);
      if (value !== undefined) isFilled = true;
      else value = whenEmpty === "{}" ? this.#object(inner, cells, true) : whenEmpty;
      if (value !== undefined) json += (json === "" ? prefix : `,${prefix}`) + value;
    }
    return isFilled ? `{${json}}` : undefined;
  }

  #value(column: TypedColumn, cell: string): string | undefined {
    if (cell === "" || this.#nulls?.has(cell.trim())) return undefined;
    const { type } = column;
    if (type.text) return this.#text(column, cell);
    const text = cell.trim();
    if (text === "") return undefined;
    const number = type.number && this.#numbers.read(column, text, type.number === "integer");
    if (number) return number;
    const truth = type.boolean ? (LETTERS.get(text.toLowerCase()) ?? toBoolean(text)) : undefined;
    if (typeof truth === "boolean") return String(truth);
    const date = type.date && this.#dates.read(column, text, type.date);
    if (date) return `"${date}"`;
    if (type.isGuess) this.#doubtStray(column, cell);
    return type.json && isJsonContainer(text) ? text : quoted(cell);
  }

  #doubtStray(column: TypedColumn, cell: string): void {
    const { doubts, optionName } = this.#context;
    const usual = column.type.number ? "a number" : column.type.date ? "a date" : "a boolean";
    const said = `is not ${usual}, as most of its column is. If it stands for no value, name it with ${optionName("null_values")}`;
    doubts.push(ambiguous(column, cell, said, "warning"));
  }

  #text(column: TypedColumn, cell: string): string {
    const { number, boolean, json } = column.type;
    if (number === "integer" ? /^(?:0|-?[1-9]\d*)$/.test(cell) : number && JSON_NUMBER.test(cell))
      return this.#numbers.read(column, cell, false) ?? quoted(cell);
    if (boolean && /^(?:true|false)$/i.test(cell)) return cell.toLowerCase();
    if (json && isJsonContainer(cell)) return cell;
    if (cell.charCodeAt(cell.length - 3) === 0x2b && AS_A_SPREADSHEET_ROUNDS.test(cell))
      this.#context.doubts.push(rounded(column, cell, "warning"));
    return quoted(cell);
  }
}

/** A cell cannot tell null from absent, so it is null only where absence would be a violation and null is not. */
function memberOf(name: string, parents: readonly Shape[], column: TypedColumn | undefined): Member {
  const isRequired = parents.length > 0 && parents.every(({ requiredNames }) => requiredNames.includes(name));
  const takesNull = parents.every((parent) => parent.field(name)?.types?.includes("null"));
  // In an empty object, each violation has the path of its column.
  const standIn = takesNull ? "null" : column ? undefined : "{}";
  const whenEmpty = isRequired ? standIn : undefined;
  return { prefix: `${JSON.stringify(name)}:`, column, members: [], whenEmpty };
}

const quoted = (text: string): string => (NEEDS_ESCAPES.test(text) ? JSON.stringify(text) : `"${text}"`);

function isJsonContainer(text: string): boolean {
  if (text[0] !== "[" && text[0] !== "{") return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
