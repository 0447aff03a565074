/** Calls give `{ status, headers, text, body }`. A body that is a string is sent as it is. */
export function clientOf(urlOf, secret) {
  async function call(method, path, body, headers = {}) {
    const response = await fetch(`${urlOf()}/api/v1${path}`, {
      method,
      body: typeof body === "object" ? JSON.stringify(body) : body,
      headers: {
        ...(secret && { authorization: `Bearer ${secret}` }),
        ...(body !== undefined && { "content-type": "application/json" }),
        ...headers,
      },
    });
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: text ? JSON.parse(text) : undefined,
    };
  }
  return {
    call,
    get: (path) => call("GET", path),
    post: (path, body) => call("POST", path, body),
    put: (path, body) => call("PUT", path, body),
  };
}

/** A route that follows NAME.in, and writes NAME.out and NAME.dlq. */
export const fileRoute = (name, contract, more = {}) => ({
  ...{ name, contract, from: { address: `file:${name}.in`, follow: true } },
  ...{ to: `file:${name}.out`, dlq: `file:${name}.dlq`, ...more },
});
