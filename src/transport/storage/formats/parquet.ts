import { decodeJson, Undecodable } from "../../../codec/json.js";
import { DEAD_LETTER_ROW, deadLetterRow } from "../../../codec/parquet/dead-letters.js";
import { ParquetTable, type SizedRecord } from "../../../codec/parquet/writer.js";
import { WeirError } from "../../../errors/weir-error.js";
import { isJsonObject } from "../../../value/json-object.js";
import { quote } from "../../../value/text.js";
import { recordsOf } from "../blocks.js";
import type { Blocks, Format, FormatSettings } from "./format.js";

const NO_OBJECT = "a row can hold only a JSON object";

export function parquetFormat(name: string, settings: FormatSettings): Format {
  const { holdsDeadLetters, contracts = [], warn } = settings;
  const limits = { ...settings.limits, maxBytes: Number.POSITIVE_INFINITY };
  const table = new ParquetTable(holdsDeadLetters ? [DEAD_LETTER_ROW] : contracts.map(({ shape }) => shape));
  const recordIn = (bytes: Buffer): unknown =>
    holdsDeadLetters ? deadLetterRow(bytes.toString()) : decodeJson(bytes, limits);
  const warned = new Set<string>();

  function* sized(block: Buffer): Generator<SizedRecord> {
    for (const bytes of recordsOf(block)) yield { record: recordIn(bytes) as object, bytes: bytes.length };
  }

  async function* runsOf(blocks: Blocks): AsyncGenerator<Iterable<SizedRecord>> {
    for await (const block of blocks) yield sized(block);
  }

  return {
    admit: ({ messages }) =>
      messages.map(({ value }) => {
        const record = value && recordIn(value);
        if (!value || record instanceof Undecodable || !isJsonObject(record)) return NO_OBJECT;
        return table.add(record) ?? value;
      }),
    async *encode(blocks) {
      for (const column of table.mixed.filter((each) => !warned.has(each))) {
        warned.add(column);
        warn(
          `${name}: no Parquet type keeps all the values in ${quote(column)}, so they are written as JSON text`,
        );
      }
      try {
        yield* table.encode(runsOf(blocks));
      } catch (cause) {
        // It would pass for an outage, and be tried for ever. The library's own text may quote a value.
        if (cause instanceof WeirError) throw cause;
        throw new WeirError("invalid_input", `cannot write ${name}: the Parquet encoder failed`, { cause });
      }
    },
  };
}
