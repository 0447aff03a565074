import { sep } from "node:path";
import { folderWith as folderFor } from "../weir.js";

/** The path of a folder that lasts for one test. */
export const folderWith = (files) => folderFor(files).path;

/** Problems as they are printed, without the folder. */
export function linesOf(problems, folder = "") {
  return problems.map(({ file, line, column, message }) => {
    const place = [file, line, column].filter((part) => part !== undefined).join(":");
    return `${place}  ${message}`.replaceAll(folder ? folder + sep : "", "");
  });
}

/** The problems for which `load` is refused. */
export async function refusalOf(load, folder = "") {
  try {
    await load();
  } catch (error) {
    if (!error.problems) throw error;
    return linesOf(error.problems, folder);
  }
  throw new Error("It was not refused.");
}
