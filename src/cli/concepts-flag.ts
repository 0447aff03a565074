import { Option } from "commander";

export const conceptsFlag = (): Option =>
  new Option("--concepts <path>", "a concept scheme, or a folder of them; may be repeated").argParser(
    (path: string, earlier: string[] = []) => [...earlier, path],
  );
