import { anyOfCode } from "../../emit/code.js";
import { union } from "./union.js";

export const anyOf = union("anyOf", anyOfCode);
