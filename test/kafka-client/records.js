// Records as they travel to and from java/Wire.java.

const toBase64 = (bytes) => (bytes === null ? null : Buffer.from(bytes).toString("base64"));
const fromBase64 = (text) => (text === null ? null : Buffer.from(text, "base64"));

export function toWire({ key = null, value = null, headers = [], partition, offset, timestamp }) {
  const pairs = headers.map(([name, bytes]) => [name, toBase64(bytes)]);
  return { key: toBase64(key), value: toBase64(value), headers: pairs, partition, offset, timestamp };
}

export function fromWire([partition, offset, timestamp, key, value, headers]) {
  const pairs = headers.map(([name, text]) => [name, fromBase64(text)]);
  return { partition, offset, timestamp, key: fromBase64(key), value: fromBase64(value), headers: pairs };
}

/** Takes records a few megabytes at a time, so that a generator of millions is never held whole. */
export function* wireChunks(records) {
  let chunk = [];
  let size = 0;
  for (const record of records) {
    const wire = toWire(record);
    chunk.push(wire);
    size += 100 + (wire.value?.length ?? 0);
    if (size >= 4_000_000) {
      yield chunk;
      [chunk, size] = [[], 0];
    }
  }
  if (chunk.length > 0) yield chunk;
}
