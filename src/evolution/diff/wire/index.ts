import { parseAvro } from "../../../contract/dialects/avro/parse.js";
import { parseProtobuf } from "../../../contract/dialects/protobuf/parse.js";
import { FORMAT_NAMES, type WireSchema } from "../../../contract/wire-schema.js";
import { ROOT_PATH } from "../../../value/path.js";
import { type Both, otherSide, type Side } from "../version.js";
import { avroBreaks } from "./avro.js";
import { protobufBreaks, reusedNumbers } from "./protobuf.js";
import type { WireBreak } from "./wire-break.js";

const nameOf = (wire: WireSchema | undefined): string => (wire ? FORMAT_NAMES[wire.format] : "JSON");

/** What keeps the other version from reading the bytes that are written under `side`. */
export function wireBreaks(wires: Both<WireSchema | undefined>, side: Side): WireBreak[] {
  const [writer, reader] = [wires[side], wires[otherSide(side)]];
  if (writer?.format === "avro" && reader?.format === "avro")
    return avroBreaks(parseAvro(writer), parseAvro(reader));
  if (writer?.format === "protobuf" && reader?.format === "protobuf") {
    const [written, read] = [parseProtobuf(writer), parseProtobuf(reader)];
    return [
      ...protobufBreaks(written, read),
      ...(side === "older" ? reusedNumbers(written, read) : reusedNumbers(read, written)),
    ];
  }
  if (writer === reader) return [];
  return [
    { path: ROOT_PATH, text: `messages are written as ${nameOf(writer)} and read as ${nameOf(reader)}` },
  ];
}
