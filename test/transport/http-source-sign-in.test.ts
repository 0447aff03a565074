import { inspect } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { makeCertificates } from "../services/certificates.js";
import { startFakeOauth } from "../services/fake-oauth.js";
import { folderWith } from "../weir.js";
import { apiAnswering, apiWith, read, users } from "./http-source.js";

const SECRET = "s3cret+/=key";
const ENCODED = encodeURIComponent(SECRET);
const BASIC = `Basic ${btoa(`ann:${SECRET}`)}`;
const LINK = { paging: { by: "link" } };
const redirect = (location, status = 302) => ({ status, headers: { location } });

const WAYS = [
  ["", { auth: { type: "bearer", token: SECRET } }, { headers: { authorization: `Bearer ${SECRET}` } }],
  ["", { auth: { type: "basic", username: "ann", password: SECRET } }, { headers: { authorization: BASIC } }],
  [`ann:${ENCODED}@`, {}, { headers: { authorization: BASIC } }],
  ["", { auth: { type: "api_key", token: SECRET } }, { headers: { "x-api-key": SECRET } }],
  ["", { auth: { type: "api_key", header: "Crm-Pass", token: SECRET } }, { headers: { "crm-pass": SECRET } }],
  ["", { auth: { type: "api_key", param: "k", token: SECRET } }, { query: { k: SECRET } }],
  ["", { query: { api_key: SECRET } }, { query: { api_key: SECRET } }],
  ["", { headers: { Cookie: SECRET } }, { headers: { cookie: SECRET } }],
];
const withUser = ({ url }, user) => url.replace("//", `//${user}`);
const expectNoSecret = (value) => expect(inspect(value, { depth: 9 })).not.toMatch(/s3cret|YW5u/);

test.each(WAYS)(
  "%s%j signs each request to its origin, and shows in no event",
  async (user, options, signed) => {
    const api = await apiAnswering(
      redirect("/moved"),
      { body: users(1), headers: { link: "<?page=2>; rel=next" } },
      { status: 500, body: SECRET },
      { status: 401, body: SECRET },
    );
    const result = await read(withUser(api, user), { ...options, ...LINK });
    expect(api.requests).toMatchObject(Array(4).fill(signed));
    expect(result).toMatchObject({ ids: [0], error: { code: "authentication_failed" } });
    expectNoSecret(result);
  },
);

test.each(WAYS)("%s%j does not follow a redirect to another origin, nor back", async (user, options) => {
  const api = await apiWith({ records: users(1) });
  const other = await apiAnswering(redirect(`${api.url}/all`));
  api.faults.push(redirect(`${other.url}/export?signature=theirs`));
  expect((await read(withUser(api, user), options)).ids).toEqual([0]);
  expect(other.requests).toMatchObject([{ url: "/export?signature=theirs" }]);
  expectNoSecret([other.requests, api.requests[1]]);
});

test.each([
  [
    "a next link",
    (url) => ({ body: users(1), headers: { link: `<${url}/?k=${ENCODED}>; rel=next` } }),
    {},
    "the next link leads to another origin",
  ],
  [
    "a redirect that repeats the key",
    (url) => redirect(`${url}/?k=${ENCODED}`),
    {},
    "with a credential in the URL",
  ],
  [
    "a redirect that wraps it",
    (url) => redirect(`${url}/?back=${encodeURIComponent(`/?k=${ENCODED}`)}`),
    {},
    "with a credential in the URL",
  ],
  [
    "a redirect of a body",
    (url) => redirect(url, 307),
    { body: { a: 1 } },
    "is not given the request's body",
  ],
])("%s to another origin is refused", async (_name, answer, options, message) => {
  const other = await apiWith();
  const api = await apiAnswering(answer(other.url));
  const { error } = await read(api.url, {
    ...LINK,
    ...options,
    auth: { type: "api_key", param: "k", token: SECRET },
  });
  expect([error.message, other.requests]).toEqual([expect.stringContaining(message), []]);
  expectNoSecret(error);
});

test("redirects keep a POST, except for a 303, and are bounded", async () => {
  const api = await apiWith({
    faults: [redirect("/a", 301), redirect("/b", 303)],
    answer: () => redirect("/c"),
  });
  expect((await read(api.url, { body: { a: 1 } })).error.message).toContain("redirects more than 10 times");
  expect(api.requests.slice(0, 3).map(({ method, body }) => method + body)).toEqual([
    'POST{"a":1}',
    'POST{"a":1}',
    "GET",
  ]);
});

test("TLS is checked, and neither a link nor a redirect leaves it", async () => {
  const certificates = makeCertificates(folderWith().path);
  const [api, plain] = [await apiWith({ certificates, records: users(1, 1) }), await apiWith()];
  const tls = { ca_file: certificates.ca };
  expect(await read(`${api.url}/all`)).toMatchObject({
    error: { code: "authentication_failed" },
    outages: [],
  });

  api.faults.push({
    body: users(1),
    headers: { link: `<${api.url.replace("https", "http")}/all>; rel=next` },
  });
  expect((await read(api.url, { ...LINK, tls })).ids).toEqual([0, 1]);

  api.faults.push(redirect(plain.url));
  expect((await read(api.url, { tls })).error.message).toContain("which has no TLS");
  expect(plain.requests).toEqual([]);
});

async function oauthApi(options) {
  const issuer = await startFakeOauth({ clientSecret: SECRET });
  onTestFinished(issuer.stop);
  const api = await apiWith({ records: users(3), pageSize: 1, ...options });
  const auth = {
    type: "oauth",
    token_url: issuer.url,
    client_id: "weir",
    client_secret: SECRET,
    scope: "read",
  };
  const tokens = () => new Set(api.requests.map(({ headers }) => headers.authorization));
  return {
    issuer,
    api,
    tokens,
    run: (more) => read(`${api.url}/link`, { ...LINK, auth: { ...auth, ...more } }),
  };
}

test("one OAuth token serves every page", async () => {
  const { issuer, tokens, run } = await oauthApi();
  expect((await run()).ids).toEqual([0, 1, 2]);
  expect([issuer.requests, issuer.lastRequest.form.scope, [...tokens()]]).toEqual([
    1,
    "read",
    [expect.stringMatching(/^Bearer ey/)],
  ]);
});

test("a token is replaced when it expires", async () => {
  const { issuer, tokens, run } = await oauthApi();
  issuer.lifetimeSeconds = 0.0001;
  expect([(await run()).ids, tokens().size]).toEqual([[0, 1, 2], 3]);
});

test.each([
  [[undefined, 401], [0, 1, 2], undefined],
  [[undefined, 401, 401], [0], "authentication_failed"],
])("a token is replaced once after a 401 (%j)", async (faults, ids, code) => {
  const { tokens, run } = await oauthApi({ faults });
  const result = await run();
  expect([result.ids, result.error?.code, tokens().size]).toEqual([ids, code, 2]);
});

test("a token endpoint's outage is waited out as it asks, and its refusal is not", async () => {
  const { issuer, run } = await oauthApi();
  issuer.answer = (response) => {
    issuer.answer = undefined;
    response.writeHead(429, { "retry-after": "0.5" }).end();
  };
  const before = Date.now();
  expect(await run()).toMatchObject({ ids: [0, 1, 2], outages: [{ code: "unavailable" }] });
  expect(Date.now() - before).toBeGreaterThanOrEqual(490);
  const refused = await run({ client_secret: "s3cret, but wrong" });
  expect(refused).toMatchObject({
    outages: [],
    error: { message: expect.stringContaining("invalid_client") },
  });
  expectNoSecret(refused);
});
