import { compileContract } from "../../src/contract/compile-contract.js";
import { readContracts } from "../../src/contract/read-contract.js";
import { parseDocument } from "../../src/document/document.js";

export const HEAD = "apiVersion: v3.1.0\nkind: DataContract\n";

/** The first contract of an ODCS file's text. */
export function loadOdcs(text) {
  const [reading] = readContracts({
    document: parseDocument(text, "c.yaml", "invalid_contract"),
    uri: "file:///c.yaml",
  });
  return compileContract(reading, { documents: new Map(), missing: new Map() });
}

/** The object `t`, whose one property `x` has these keys and stands on line 6. */
export const withProperty = (keys, rest = "") =>
  loadOdcs(`${HEAD}schema:\n- name: t\n  properties:\n  - { name: x, ${keys} }\n${rest}`);

export const warningsOf = ({ warnings }) => warnings.map(({ message }) => message);
