import { z } from "zod";
import { assembleDocument } from "../../../document/assembled-document.js";
import { identityInPath } from "../../identity.js";
import { WireSchemaError } from "../../wire-schema.js";
import { shortName } from "../avro/model.js";
import type { Dialect } from "../dialect.js";
import type { WireReading } from "../wire-reading.js";
import { protobufToJsonSchema } from "./json-schema.js";
import type { ProtoMessage } from "./model.js";
import { ProtoFile } from "./parse.js";

export const inlineProtobuf = z.strictObject({
  protobuf: z.string(),
  message: z.string().min(1).optional(),
  imports: z.record(z.string(), z.string()).default({}),
});

/** No file's name has a brace after a word and a space. */
export const isProtoText = (value: unknown): boolean =>
  typeof value === "string" && /\bmessage\s+\w+\s*\{/.test(value);

/** Throws a WireSchemaError. */
export function readProtobuf({
  protobuf: text,
  imports,
  message,
}: z.output<typeof inlineProtobuf>): WireReading {
  const file = new ProtoFile({ text, imports });
  const root = message === undefined ? onlyMessage(file) : file.messageNamed(message);
  const constrained: string[] = [];
  const schema = protobufToJsonSchema(root, (field, holder) => {
    if (field.hasConstraints) constrained.push(`${holder.name}.${field.name}`);
  });
  const warning = `the validation options of ${constrained.join(", ")} are not enforced. Write them as rules.`;
  return {
    wire: { format: "protobuf", text, imports, message: root.name },
    schema,
    warnings: constrained.length > 0 ? [{ path: ["protobuf"], message: warning }] : [],
  };
}

function onlyMessage({ mainMessages }: ProtoFile): ProtoMessage {
  const [first, second] = mainMessages;
  if (first && !second) return first;
  const cause = first
    ? `this defines ${mainMessages.map(({ name }) => name).join(", ")}. Name one, as FILE#${shortName(first.name)} or with "message".`
    : "this defines no message.";
  throw new WireSchemaError(["protobuf"], cause);
}

/** Undefined where the contract's reader will say what is wrong. */
function mainNames(value: unknown): string[] | undefined {
  const { data } = inlineProtobuf.safeParse(value);
  if (!data || data.message !== undefined) return undefined;
  try {
    return new ProtoFile({ text: data.protobuf, imports: data.imports }).mainMessages.map(({ name }) => name);
  } catch (error) {
    if (error instanceof WireSchemaError) return undefined;
    throw error;
  }
}

/** A file with one main message is a contract named after the file. Of several, each is one under its own name. */
export const protobuf: Dialect = {
  holds: "schemas",
  recognises: (value) => typeof value.protobuf === "string" && !("schema" in value),
  translate(value, { document, uri }) {
    const names = mainNames(value) ?? [typeof value.message === "string" ? value.message : undefined];
    const fileName = names.length === 1 && value.message === undefined ? identityInPath(uri).name : undefined;
    return names.map((message) => {
      const contract = { name: fileName ?? (message && shortName(message)), schema: { ...value, message } };
      const translated = assembleDocument(document, contract, [{ at: ["schema"], document, path: [] }]);
      return { document: translated, uri, unknownKeywords: "refuse", warnings: [] };
    });
  },
};
