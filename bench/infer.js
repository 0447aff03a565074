// How well an inferred contract fits messages that it has not seen.

import { draftContract, Profile } from "../dist/evolution/infer/index.js";
import { parseContract } from "../dist/index.js";
import { tryHalves } from "./infer-halves.js";

console.log(tryHalves({ Profile, draftContract, parseContract }));
