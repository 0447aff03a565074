// Writes and reads files through the file transport's own ports.

import { compileSchema } from "../../src/enforcer/compile-schema.js";
import { fileTransport } from "../../src/transport/file/index.js";
import { message, take, textsOf, wire, write } from "../transport/stand-in-route.js";

/** Only its shape matters to a file. */
export const contractOf = (properties, required = []) => ({
  shape: compileSchema({ type: "object", properties, required }).shape,
});

/** As a pipeline does. Gives each text's answer, and the warnings. */
export async function writeFile(target, texts, outputContracts) {
  const { side, endpoint, context, seen } = wire(
    fileTransport,
    "to",
    { target },
    { extent: "whole", outputContracts },
  );
  const sink = await side.create(endpoint, context);
  try {
    await sink.open();
    const answers = await write(
      sink,
      texts.map((text) => message(text)),
    );
    await sink.publish();
    return { answers, warnings: seen.warnings };
  } finally {
    await sink.close();
  }
}

export async function withSource(target, contracts, use) {
  const { side, endpoint, context } = wire(fileTransport, "from", { target }, { contracts });
  const source = await side.create(endpoint, context);
  try {
    await source.open();
    return await use(source);
  } finally {
    await source.close();
  }
}

export const readFile = (target, contracts) =>
  withSource(target, contracts, async (source) => textsOf(await take(source)));
