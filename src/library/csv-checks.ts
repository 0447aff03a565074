// Loaded when a file is first checked, so that importing the library does not pay for it.

import { z } from "zod";
import { checkHeader, readHeader, type TableReading } from "../codec/csv/header.js";
import { csvOptions } from "../codec/csv/options.js";
import { cellsByName } from "../codec/csv/raw-row.js";
import { type RowRecord, Table } from "../codec/csv/table.js";
import { decodeJson, duplicateKeys, Undecodable } from "../codec/json.js";
import { malformed } from "../codec/undecodable.js";
import type { CompiledContract, Verdict } from "../contract/compiled-contract.js";
import { checkShape } from "../document/check-shape.js";
import { documentOf } from "../document/document.js";
import { WeirError } from "../errors/weir-error.js";
import { fileError } from "../transport/file/file-error.js";
import { type OpenInput, openFile, openStream, tableText } from "../transport/file/table-input.js";
import type { Limits } from "../value/limits.js";
import { toViolation, type Violation } from "../value/violation.js";
import { Contract } from "./contract.js";
import type { CsvInput, CsvOptions, CsvRow, CsvRowOptions } from "./csv.js";
import { asContract } from "./enforce.js";
import { resultOf } from "./result.js";
import type { ZodSchema } from "./zod/schema.js";

const optionName = (key: string): string => key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

const libraryOptions = z.strictObject({
  ...Object.fromEntries(Object.entries(csvOptions.shape).map(([key, option]) => [optionName(key), option])),
  strict: z.boolean().optional(),
  includeValid: z.boolean().optional(),
  onDetected: z.custom((given) => typeof given === "function", "must be a function").optional(),
});

export async function headerErrors(
  given: Contract | ZodSchema,
  source: CsvInput,
  options: CsvOptions,
): Promise<Violation[]> {
  const { reading } = prepare(given, source, options);
  const input = await open(source, reading.name);
  try {
    const header = await readHeader(await tableText(input, reading), reading, false);
    return checkHeader(header, reading.contracts).map(toViolation);
  } catch (error) {
    throw explained(error, source, reading.name);
  } finally {
    await input.close();
  }
}

export async function* checkedRows(
  given: Contract | ZodSchema,
  source: CsvInput,
  options: CsvRowOptions,
): AsyncGenerator<CsvRow> {
  const { reading, contract, limits } = prepare(given, source, options);
  const input = await open(source, reading.name);
  try {
    const table = await Table.open(await tableText(input, reading), reading);
    for await (const records of table.records()) {
      for (const record of records) {
        const result = resultOf(verdictOn(record, contract, limits));
        if (result.valid && !options.includeValid) continue;
        yield { line: record.line, raw: record.row ? cellsByName(record.row) : {}, ...result };
      }
    }
  } catch (error) {
    throw explained(error, source, reading.name);
  } finally {
    await input.close();
  }
}

function verdictOn({ bytes, fault, amend }: RowRecord, contract: CompiledContract, limits: Limits): Verdict {
  const decoded = fault === undefined ? decodeJson(bytes, limits) : malformed("CSV", fault);
  if (decoded instanceof Undecodable) return { value: undefined, findings: [decoded.finding] };
  const { value, findings } = contract.judge(decoded);
  const all = contract.rejectsDuplicateKeys ? [...duplicateKeys(bytes, limits), ...findings] : findings;
  return { value, findings: amend?.(all) ?? all };
}

function prepare(given: Contract | ZodSchema, source: CsvInput, options: CsvOptions) {
  const checked = checkShape(libraryOptions, options, documentOf({ options }, "options"), ["options"]);
  if (!checked.ok)
    throw new WeirError("invalid_input", checked.problems.map(({ message }) => message).join("\n"));
  const chosen = Contract.withStrict(asContract(given), options.strict);
  const { contract } = Contract.versionOf(chosen);
  const limits = Contract.limitsOf(chosen);
  const keys = Object.keys(csvOptions.shape);
  const reading: TableReading = {
    name: isPath(source) ? String(source) : "the input",
    contracts: [contract],
    options: Object.fromEntries(keys.map((key) => [key, Reflect.get(options, optionName(key))])),
    optionName,
    maxRowBytes: limits.maxBytes,
    note: (sentence) => options.onDetected?.(sentence),
  };
  return { reading, contract, limits };
}

const isPath = (source: CsvInput): source is string | URL =>
  typeof source === "string" || source instanceof URL;

async function open(source: CsvInput, name: string): Promise<OpenInput> {
  // The error for a missing file would quote all of it.
  if (typeof source === "string" && source.includes("\n"))
    throw new WeirError("invalid_input", "a string is a file's path. For CSV text, pass Buffer.from(text).");
  if (isPath(source)) return openFile(source, name);
  if (source instanceof Uint8Array || (source as Partial<AsyncIterable<unknown>>)?.[Symbol.asyncIterator])
    return openStream(source, name);
  throw new WeirError("invalid_input", "the input must be a file's path, bytes, or a stream.");
}

/** What the caller's own stream or callback threw is theirs to recognise. */
function explained(error: unknown, source: CsvInput, name: string): unknown {
  return isPath(source) && (error as NodeJS.ErrnoException)?.syscall ? fileError("read", name, error) : error;
}
