import { createHash, randomBytes } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { extname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { FastifyInstance } from "fastify";
import { Refusal } from "../api/problem.js";

const FOLDER = fileURLToPath(new URL("../../dist/console/", import.meta.url));
const PAGE = "index.html";
const TYPES: Readonly<Record<string, string>> = {
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".woff2": "font/woff2",
  ".txt": "text/plain; charset=utf-8",
};

/** The nonce is for the style sheet that the editor makes. No script runs inline. */
const policyWith = (nonce: string): string =>
  [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data:",
    "font-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; ");

/** Each file is a route of its own, so no part of a request ever becomes a path. */
export async function serveConsole(app: FastifyInstance): Promise<void> {
  const schema = { hide: true };
  app.get("/", { schema, config: { isPage: true } }, async (_request, reply) => {
    const page = await readFile(join(FOLDER, PAGE), "utf8").catch(() => {
      throw new Refusal("not_found", "the console is not built. Run npm run build");
    });
    const nonce = randomBytes(16).toString("base64");
    reply.type("text/html; charset=utf-8").header("content-security-policy", policyWith(nonce));
    return page.replaceAll("%NONCE%", nonce);
  });

  for (const file of await readdir(FOLDER, { recursive: true }).catch(() => [])) {
    const type = TYPES[extname(file)];
    if (type === undefined) continue;
    app.get(`/${file.replaceAll(sep, "/")}`, { schema }, async (request, reply) => {
      const bytes = await readFile(join(FOLDER, file));
      const etag = `"${createHash("sha256").update(bytes).digest("base64url")}"`;
      reply.type(type).headers({ etag, "cache-control": "private, no-cache" });
      return request.headers["if-none-match"] === etag ? reply.code(304).send() : bytes;
    });
  }
}
