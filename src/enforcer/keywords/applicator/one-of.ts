import { js } from "../../emit/code.js";
import { union } from "./union.js";

export const oneOf = union("oneOf", (passes, site) => {
  const count = site.local(js`0`);
  for (const passed of passes) site.line(js`if (${passed}) ${count}++;`);
  return js`${count} === 1`;
});
