import { defineKeyword } from "../keyword.js";

const condition = defineKeyword({
  name: "if",
  vocabulary: "applicator",
  since: 7,
  holds: "schemas",
  applies: "sometimes",
  taken(test, { node: { settings }, value, depth, program }) {
    const branches = program.passes(test, value, depth) ? [test, settings.then] : [settings.else];
    return branches.filter((branch) => branch !== undefined);
  },
  emit(site, test) {
    const { then, else: otherwise } = site.node.settings;
    if (!then && !otherwise) return;
    site.when(
      site.passes(test),
      () => then && site.apply(then),
      () => otherwise && site.apply(otherwise),
    );
  },
});

const outcomes = (["then", "else"] as const).map((name) =>
  defineKeyword({
    name,
    vocabulary: "applicator",
    since: 7,
    holds: "schemas",
    applies: "sometimes",
    read: (_schema, reading) =>
      reading.node.settings.if ? reading.subschema() : reading.warn(`"${name}" has no effect without "if"`),
  }),
);

export const conditional = [condition, ...outcomes];
