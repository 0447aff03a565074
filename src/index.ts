export { type Coercion, NOT_COERCIBLE } from "./enforcer/coercions/index.js";
export type { Format } from "./enforcer/formats/index.js";
export type { Validation } from "./enforcer/validations/index.js";
export { LoadError, type Problem } from "./errors/load-error.js";
export { WeirError } from "./errors/weir-error.js";
export type { ContractChange } from "./evolution/diff/change.js";
export type { Contract } from "./library/contract.js";
export {
  type CsvInput,
  type CsvOptions,
  type CsvRow,
  type CsvRowOptions,
  checkCsvHeader,
  checkCsvRows,
} from "./library/csv.js";
export { defineContract, parseContract } from "./library/define.js";
export { type ContractDiff, type DiffOptions, diffContracts } from "./library/diff.js";
export { enforce } from "./library/enforce.js";
export { guard } from "./library/guard.js";
export { type ContractSet, loadContract, loadContracts } from "./library/load.js";
export type { CheckOptions, LoadOptions, QualityOptions } from "./library/options.js";
export { type BatchResult, type CheckResult, ContractViolationError } from "./library/result.js";
export type { QualityReport } from "./quality/report.js";
export { ExactNumber } from "./value/exact-number.js";
export type { Violation } from "./value/violation.js";
