import { defineKeyword } from "../keyword.js";

export const ref = defineKeyword({
  name: "$ref",
  vocabulary: "core",
  holds: "reference",
  applies: "always",
  emit: (site, target) => site.apply(target),
});
