import { defineKeyword } from "../keyword.js";

export const pii = defineKeyword({
  name: "pii",
  vocabulary: "weir",
  read: (marked, reading) =>
    typeof marked === "boolean" ? marked : reading.refuse('"pii" must be true or false'),
});
