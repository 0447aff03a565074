export { type Coercion, NOT_COERCIBLE } from "./coercions/index.js";
export { type Checked, type CompiledSchema, compileSchema } from "./compile-schema.js";
export type { Format } from "./formats/index.js";
export { DRAFTS, type Draft, type Extensions, type SchemaOptions } from "./options.js";
export { tooDeep } from "./report/findings.js";
export { externalReferences } from "./schema/external-references.js";
export { SchemaError, type SchemaProblem } from "./schema-error.js";
export type { Validation } from "./validations/index.js";
