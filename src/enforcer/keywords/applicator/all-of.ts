import { defineKeyword } from "../keyword.js";

export const allOf = defineKeyword({
  name: "allOf",
  vocabulary: "applicator",
  holds: "schemas",
  applies: "always",
  emit(site, parts) {
    for (const part of parts) site.apply(part);
  },
});
