import { compileSchema, SchemaError } from "../../src/enforcer/index.js";

export const findingsOf = (schema, value, options) => compileSchema(schema, options).check(value).findings;

export const accepts = (schema, value, options) => findingsOf(schema, value, options).length === 0;

/** Each violation as `PATH CODE`. */
export const faultsOf = (schema, value, options) =>
  findingsOf(schema, value, options).map(({ path, code }) => `${path} ${code}`);

export function problemsOf(schema, options) {
  try {
    compileSchema(schema, options);
  } catch (error) {
    if (error instanceof SchemaError) return error.problems;
    throw error;
  }
  return [];
}

/** Each problem or warning as `/POINTER MESSAGE`. */
export const lines = (problems) => problems.map(({ path, message }) => `/${path.join("/")} ${message}`);
