import type { Doubt } from "./doubts.js";
import type { CsvOptions, OptionName } from "./options.js";

/** What the readers of one file's cells share. */
export interface CellContext {
  readonly options: CsvOptions;
  readonly optionName: OptionName;
  /** `1.234` is read as JSON would read it, unless the file shows otherwise. */
  readonly presumesPoint: boolean;
  /** Says once what was detected. */
  note(text: string): void;
  /** The row in hand. */
  line: number;
  doubts: Doubt[];
  /** "wanted" when a cell cannot be read before the rest of the file has been looked through. */
  survey: "not needed" | "wanted" | "done";
}

/** False if the row has to be read again, after the survey. */
export function isSurveyed(context: CellContext): boolean {
  if (context.survey !== "done") context.survey = "wanted";
  return context.survey === "done";
}
