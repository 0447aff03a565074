import { isJsonObject } from "../../../value/json-value.js";
import { quote } from "../../../value/text.js";
import { VALIDATIONS } from "../../validations/index.js";
import { defineKeyword } from "../keyword.js";

export const errorMessage = defineKeyword({
  name: "error_message",
  vocabulary: "weir",
  read(value, reading) {
    if (typeof value === "string") return value;
    if (!isJsonObject(value))
      return reading.refuse('"error_message" must be text, or a mapping from codes to text');
    const { dialect, options } = reading;
    const validations = Object.keys({ ...VALIDATIONS, ...options.extensions?.validations });
    const codes = Object.fromEntries(
      [...dialect.keywords.keys(), ...validations, "unexpected_key"].map((code) => [code, true]),
    );
    const messages = new Map<string, string>();
    for (const [code, message] of Object.entries(value)) {
      const { found, guess } = reading.lookUp(code, codes);
      if (!found) reading.refuse(`no violation has the code ${quote(code)}.${guess}`, [code], true);
      else if (typeof message !== "string") reading.refuse("a message must be text", [code]);
      else messages.set(code, message);
    }
    return messages;
  },
});
