import avsc from "avsc";

export const record = (name, fields) => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([key, type]) => ({ name: key, ...(type.field ?? { type }) })),
});

export const avro = (schema, value) => avsc.Type.forSchema(schema).toBuffer(value);

/** In Confluent's framing. A payload is text, or anything that `Buffer.from` takes. */
export function framed(id, payload) {
  const frame = Buffer.alloc(5);
  frame.writeUInt32BE(id, 1);
  return Buffer.concat([frame, Buffer.from(payload)]);
}
