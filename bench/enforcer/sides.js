import { readFileSync } from "node:fs";
import Ajv from "ajv";
import Ajv2020 from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { z } from "zod";
import { compileSchema } from "../../dist/enforcer/index.js";
import { parseContract } from "../../dist/index.js";
import { ZOD_CONTRACTS } from "../peers/zod-contracts.js";

/**
 * `prepare(case)` does what a process does once, and gives a function from a group to its compiled check.
 * `countValid` is written out for each side, so that no side pays for a wrapper or shares a call site.
 */
export const SIDES = {
  weir: {
    takes: () => true,
    prepare({ schemas, noFormats, strictSchema }) {
      const options = { schemas, formats: noFormats ? "annotate" : "assert", strict: Boolean(strictSchema) };
      return ({ schema }) => compileSchema(strictSchema ?? schema, options).check;
    },
    countValid(pairs) {
      let valid = 0;
      for (const { check, message } of pairs) if (check(message).findings.length === 0) valid++;
      return valid;
    },
  },
  ajv: {
    takes: () => true,
    prepare({ schemas, noFormats }) {
      const options = { strict: false, allErrors: true, validateFormats: !noFormats, schemas };
      const ajv = addFormats(new (schemas ? Ajv : Ajv2020)(options));
      // Compiles the meta-schema.
      ajv.compile({});
      return ({ schema }) => ajv.compile(schema);
    },
    countValid(pairs) {
      let valid = 0;
      for (const { check, message } of pairs) if (check(message)) valid++;
      return valid;
    },
  },
  contract: {
    takes: ({ file }) => file,
    prepare({ file }) {
      const text = readFileSync(file);
      return () => parseContract(text).check;
    },
    countValid(pairs) {
      let valid = 0;
      for (const { check, message } of pairs) if (check(message).valid) valid++;
      return valid;
    },
  },
  zod: {
    takes: ({ forAll }) => forAll,
    prepare: ({ example }) => (example ? ZOD_CONTRACTS[example] : ({ whole }) => z.fromJSONSchema(whole)),
    countValid(pairs) {
      let valid = 0;
      for (const { check, message } of pairs) if (check.safeParse(message).success) valid++;
      return valid;
    },
  },
};
