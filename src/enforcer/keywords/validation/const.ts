import { notAmong } from "../../report/complaint.js";
import { defineKeyword } from "../keyword.js";
import { isAmong } from "./enum.js";

export const constant = defineKeyword({
  name: "const",
  vocabulary: "validation",
  since: 6,
  read: (value) => ({ value }),
  emit: (site, { value }) => site.assert(isAmong(site.value, [value]), () => notAmong("const", [value])),
});
