// A block is records in one buffer, each behind its length. It is a copy, so a source may use its buffers again.

const LENGTH_BYTES = 4;

export function blockOf(records: readonly Buffer[]): Buffer {
  const block = Buffer.allocUnsafe(records.reduce((sum, { length }) => sum + LENGTH_BYTES + length, 0));
  let at = 0;
  for (const record of records) {
    at = block.writeUInt32LE(record.length, at);
    at += record.copy(block, at);
  }
  return block;
}

export function* recordsOf(block: Buffer): Generator<Buffer> {
  for (let at = 0; at < block.length; ) {
    const start = at + LENGTH_BYTES;
    at = start + block.readUInt32LE(at);
    yield block.subarray(start, at);
  }
}
