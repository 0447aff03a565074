import { resolveUri } from "../../schema/uri.js";
import { defineKeyword } from "../keyword.js";

export const dynamicRef = defineKeyword({
  name: "$dynamicRef",
  vocabulary: "core",
  since: 2020,
  holds: "reference",
  applies: "always",
  read(reference: string, reading) {
    const target = reading.resolve(reference);
    const anchor = target?.text("$dynamicAnchor");
    // It is an ordinary reference unless it lands on a dynamic anchor by that anchor's name.
    const dynamic = anchor !== undefined && anchor === resolveUri(reference)?.fragment;
    return reading.follow((dynamic && reading.outermost(anchor)) || target);
  },
  emit: (site, target) => site.apply(target),
});
