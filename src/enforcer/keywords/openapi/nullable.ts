import { defineKeyword } from "../keyword.js";

/** `type` does the work. As OpenAPI 3.0.3 has it, no other keyword is relaxed. */
export const nullable = defineKeyword({
  name: "nullable",
  vocabulary: "openapi",
  onlyIn: ["3.0"],
  read(allowed, reading) {
    if (typeof allowed !== "boolean") return reading.refuse('"nullable" must be true or false');
    const { type, enum: values } = reading.node.settings;
    if (allowed && !type) reading.warn('"nullable" has no effect without "type" beside it');
    else if (allowed && values && !values.includes(null))
      reading.warn('"nullable" has no effect unless "enum" lists null');
    return allowed;
  },
});
