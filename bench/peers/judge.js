// What a team would write by hand in place of contracts/orders/1.2.0.yaml.

export const settings = JSON.parse(process.argv[2]);

/** Gives a function from a message's bytes to `{ value }` to forward, or to `{ errors }`. */
export async function createJudge() {
  if (!settings.checks) return (value) => ({ value });
  const judge = await (settings.format === "avro" ? avroJudge() : jsonJudge());
  return (bytes) => {
    try {
      return judge(bytes);
    } catch (error) {
      return { errors: [{ path: "", code: "malformed", message: error.message }] };
    }
  };
}

async function jsonJudge() {
  const [{ default: Ajv }, { default: addFormats }] = await Promise.all([
    import("ajv/dist/2020.js"),
    import("ajv-formats"),
  ]);
  const validate = addFormats(new Ajv({ allErrors: true })).compile(settings.schema);
  return (bytes) => {
    const order = JSON.parse(bytes.toString());
    const currency = order.currency;
    if (typeof currency === "string") order.currency = currency.toUpperCase();
    const errors = validate(order)
      ? []
      : validate.errors.map(({ instancePath, keyword, message }) => ({
          path: instancePath,
          code: keyword,
          message,
        }));
    addBrokenRules(order, errors);
    if (errors.length > 0) return { errors };
    return { value: order.currency === currency ? bytes : Buffer.from(JSON.stringify(order)) };
  };
}

async function avroJudge() {
  const type = (await import("avsc")).default.Type.forSchema(settings.schema);
  return (bytes) => {
    const errors = [];
    addBrokenRules(type.fromBuffer(bytes), errors);
    return errors.length > 0 ? { errors } : { value: bytes };
  };
}

function addBrokenRules({ amount, refund }, errors) {
  if (amount < 0) errors.push({ path: "/amount", code: "rule", message: "must not be negative" });
  if (typeof refund === "number" && refund > amount)
    errors.push({ path: "/refund", code: "rule", message: "must not be more than the amount" });
}

export function deadLetter(bytes, errors, source, key) {
  const encoding = settings.format === "avro" ? "base64" : "utf8";
  const timestamp = new Date().toISOString();
  return Buffer.from(
    JSON.stringify({ errors, source, key, timestamp, original_payload: bytes.toString(encoding), encoding }),
  );
}

/** The line that the benchmark waits for, as Weir logs it. */
export function sayRunning() {
  console.error(JSON.stringify({ msg: "running" }));
}
