// The way into the code that knows YAML. It is a chunk of its own, so it takes only types from the rest.

export { applyForm, readForm } from "./form-edits.js";
export { outlineOf } from "./outline.js";
export { addStep, moveStep, removePart } from "./part-edits.js";
