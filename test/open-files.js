import { readdirSync, readlinkSync } from "node:fs";

/** The paths in a folder that this process has open. It needs Linux. */
export const filesOpenIn = (folder) =>
  readdirSync("/proc/self/fd").flatMap((descriptor) => {
    try {
      const path = readlinkSync(`/proc/self/fd/${descriptor}`);
      return path.startsWith(folder) ? path : [];
    } catch {
      // It has been closed since the listing.
      return [];
    }
  });
