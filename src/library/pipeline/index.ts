export type { RunCounts, RunStatus, RunSummary } from "../../pipeline/summary.js";
export type { TransformContext, TransformFunction } from "../../route/transforms/options.js";
export { type PipelineBuilder, pipeline } from "./builder.js";
export { type ConfiguredPipeline, type LoadPipelineOptions, loadPipeline } from "./load.js";
export type { PipelineSettings } from "./option-types.js";
export { type DeadLetter, RunError, type RunOptions, type RunResult } from "./result.js";
