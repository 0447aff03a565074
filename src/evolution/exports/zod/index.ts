import { type Model, within } from "../../model/model.js";
import { comment, documentation } from "../code.js";
import { type Exporter, headerOf, structureOf } from "../exporter.js";
import { TypeText } from "../type-text.js";
import { sourceOfChecks } from "./checks.js";
import { Expressions } from "./expression.js";

/** TypeScript refuses to declare an inferred type of a million characters, and is slow long before. */
const MAX_INFERRED_LENGTH = 30_000;

export const zod: Exporter = (contract, context) => {
  const model = structureOf(contract, context, true);
  /** `length` counts the definitions that an expression refers to, as its inferred type would. */
  const written = new Map<string, { expression: string; length: number }>();
  let needsTypes = false;
  let referredLength = 0;
  const expressions = new Expressions(context.losses, (name) => {
    referredLength += written.get(name)?.length ?? 0;
    if (written.has(name)) return name;
    // A type that holds itself cannot be inferred.
    needsTypes = true;
    return `(z.lazy((): z.ZodType => ${name}) as z.ZodType<${name}>)`;
  });
  for (const name of usedFirst(model)) {
    referredLength = 0;
    const expression = expressions.write(model.definitions.get(name));
    const length = expression.length + referredLength;
    const typed = { expression: `${expression} as z.ZodType as z.ZodType<${name}>`, length: name.length };
    written.set(name, length > MAX_INFERRED_LENGTH ? typed : { expression, length });
    needsTypes ||= length > MAX_INFERRED_LENGTH;
  }

  const types = new TypeText(model);
  const declarations = [...written].map(([name, { expression }]) => {
    const schema = model.definitions.get(name);
    const fallback = name === model.root ? contract.definition.governance.description : undefined;
    const type = needsTypes ? types.of(schema) : `z.infer<typeof ${name}>`;
    return `${documentation(schema, fallback)}export const ${name} = ${expression};\nexport type ${name} = ${type};`;
  });
  const opening = [comment(headerOf(contract, context.losses)), 'import { z } from "zod";'];
  return `${[...opening, ...sourceOfChecks(expressions.used), ...declarations].join("\n\n")}\n`;
};

/** The definitions' names, each after those that it refers to, as far as cycles allow. */
function usedFirst({ root, definitions }: Model): string[] {
  const visit = (name: string) => ({
    name,
    ahead: within(definitions.get(name)).flatMap(({ $ref }) => $ref ?? []),
  });
  const [order, seen, trail] = [[] as string[], new Set([root]), [visit(root)]];
  for (let top = trail.at(-1); top; top = trail.at(-1)) {
    const next = top.ahead.shift();
    if (next === undefined) {
      order.push(top.name);
      trail.pop();
    } else if (!seen.has(next)) {
      seen.add(next);
      trail.push(visit(next));
    }
  }
  return order;
}
