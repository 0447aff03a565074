// A fake Schema Registry in memory, after Confluent's published REST API. No real one can be had without Docker.

import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { json } from "node:stream/consumers";

const absent = (code, message) => [404, { error_code: code, message }];

/**
 * `authorization` is the header that it demands, and `certificates` (of makeCertificates) turn on mutual TLS.
 * A real registry turns the descriptor that a client registers into .proto text. This one cannot, so
 * `protoText` gives the text for a descriptor's file name.
 */
export async function startFakeRegistry({ authorization, certificates, protoText } = {}) {
  const schemas = [];
  const subjects = new Map();

  function versionOf(subject, wanted) {
    const versions = subjects.get(subject);
    if (!versions) return absent(40401, `Subject '${subject}' not found.`);
    const version = wanted === "latest" ? versions.length : Number(wanted);
    const entry = versions[version - 1];
    return entry ? [200, { ...entry, subject, version }] : absent(40402, `Version ${wanted} not found.`);
  }

  function registered(subject, body) {
    const isDescriptor = body.schemaType === "PROTOBUF" && !/\s/.test(body.schema);
    const written = isDescriptor
      ? { ...body, schema: protoText(fileNameIn(body.schema)), serialized: body.schema }
      : body;
    const versions = () => subjects.get(subject) ?? [];
    const index = versions().findIndex(({ schema }) => schema === written.schema);
    if (index < 0) registry.register(subject, written);
    return versionOf(subject, index < 0 ? "latest" : index + 1);
  }

  async function answerTo(request, [first, second, third, fourth]) {
    if (authorization && request.headers.authorization !== authorization) {
      return [401, { error_code: 401, message: "Unauthorized" }];
    }
    if (first === "schemas" && ["ids", "guids"].includes(second)) {
      const entry = schemas.find(({ id, guid }) => third === (second === "ids" ? String(id) : guid));
      return entry ? [200, entry] : absent(40403, `Schema ${third} not found`);
    }
    if (first !== "subjects") return absent(404, "HTTP 404 Not Found");
    if (request.method === "POST") return registered(second, await json(request));
    if (fourth !== undefined) return versionOf(second, fourth);
    const versions = subjects.get(second);
    return versions ? [200, versions.map((_, index) => index + 1)] : versionOf(second);
  }

  async function handle(request, response) {
    const { pathname, searchParams } = new URL(request.url, "http://localhost");
    registry.requests.push(pathname);
    registry.headers = request.headers;
    if (registry.answer) return registry.answer(response, pathname);
    const [status, body] = await answerTo(request, pathname.split("/").slice(1).map(decodeURIComponent));
    const { serialized, ...shown } = body;
    if (serialized && searchParams.get("format") === "serialized") shown.schema = serialized;
    response.writeHead(status, { "content-type": "application/vnd.schemaregistry.v1+json" });
    response.end(JSON.stringify(Array.isArray(body) ? body : shown));
  }

  const server = certificates
    ? createTlsServer(
        {
          ...{ cert: readFileSync(certificates.server.cert), key: readFileSync(certificates.server.key) },
          ...{ ca: readFileSync(certificates.ca), requestCert: true },
        },
        handle,
      )
    : createServer(handle);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();

  const registry = {
    url: `${certificates ? "https" : "http"}://127.0.0.1:${port}`,
    /** The path of each request, and the headers of the last. */
    requests: [],
    headers: undefined,
    /** Set it to `(response, path) => …` for an outage. */
    answer: undefined,
    /** Adds a subject's next version, and gives it with its `id` and `guid`. `schema` may be an object. */
    register(subject, { schema, ...rest }) {
      const text = typeof schema === "string" ? schema : JSON.stringify(schema);
      const entry = { ...rest, schema: text, id: schemas.length + 1, guid: randomUUID() };
      schemas.push(entry);
      subjects.set(subject, [...(subjects.get(subject) ?? []), entry]);
      return entry;
    },
    async stop() {
      server.closeAllConnections();
      if (server.listening) await once(server.close(), "close");
    },
    /** After a stop, on the same port and with the same schemas. */
    start: () => once(server.listen(port, "127.0.0.1"), "listening"),
  };
  return registry;
}

/** A serialized descriptor starts with its file's name: a tag, a length and the text. */
function fileNameIn(base64) {
  const bytes = Buffer.from(base64, "base64");
  return bytes.toString("utf8", 2, 2 + bytes[1]);
}
