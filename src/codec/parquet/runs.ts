/**
 * `count` numbers of `width` bits, in Parquet's mix of repeated and packed runs. The library's own decoder
 * believes a run's length, so one damaged byte can keep it busy for ever.
 */
export function readRuns(bytes: Uint8Array, width: number, count: number): Uint32Array {
  if (width > 32) throw new RangeError("too wide");
  const numbers = new Uint32Array(count);
  const unit = 2 ** width;
  let [at, filled] = [0, 0];

  function nextByte(): number {
    if (at >= bytes.length) throw new RangeError("cut short");
    return bytes[at++] as number;
  }

  function repeat(end: number): void {
    let value = 0;
    for (let bits = 0; bits < width; bits += 8) value += nextByte() * 2 ** bits;
    numbers.fill(value, filled, end);
    filled = end;
  }

  function unpack(end: number): void {
    for (let held = 0, bits = 0; filled < end; bits -= width) {
      for (; bits < width; bits += 8) held += nextByte() * 2 ** bits;
      numbers[filled++] = held % unit;
      held = Math.floor(held / unit);
    }
  }

  while (width > 0 && filled < count) {
    let header = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      if (shift > 28) throw new RangeError("too long");
      byte = nextByte();
      header += (byte & 0x7f) * 2 ** shift;
    }
    if (header % 2 === 0) repeat(Math.min(count, filled + header / 2));
    else unpack(Math.min(count, filled + (header - 1) * 4));
  }
  return numbers;
}
