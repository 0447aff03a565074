import { defineKeyword } from "../keyword.js";

export const fallback = defineKeyword({
  name: "default",
  vocabulary: "meta-data",
  read: (value, { options }) => (options.defaults === "apply" ? { value } : undefined),
});
