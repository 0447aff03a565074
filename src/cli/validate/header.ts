import { checkHeader, readHeader, type TableReading } from "../../codec/csv/header.js";
import { fileError } from "../../transport/file/file-error.js";
import { openFile, openStream, tableText } from "../../transport/file/table-input.js";
import { toViolation } from "../../value/violation.js";
import { counted, type ExitStatus, say, tell } from "../command.js";

/** `weir validate --header-only` */
export async function validateHeaders(
  files: readonly string[],
  settings: Omit<TableReading, "name" | "note">,
  json: boolean,
): Promise<ExitStatus> {
  let invalid = 0;
  for (const file of files) {
    const reading = { ...settings, name: file, note: (text: string) => void tell(`${file}: ${text}`) };
    const input = file === "-" ? openStream(process.stdin, file) : await openFile(file, file);
    try {
      const header = await readHeader(await tableText(input, reading), reading, false);
      const errors = checkHeader(header, settings.contracts).map(toViolation);
      if (errors.length === 0) continue;
      invalid++;
      if (json) say(JSON.stringify({ file, line: header.line, raw: header.names, errors }));
      else for (const { message } of errors) say(`${file}:${header.line}  ${message}`);
    } catch (error) {
      throw (error as NodeJS.ErrnoException).syscall ? fileError("read", file, error) : error;
    } finally {
      await input.close();
    }
  }
  tell(`${counted(files.length, "header")}: ${files.length - invalid} valid, ${invalid} invalid`);
  return invalid > 0 ? 1 : 0;
}
