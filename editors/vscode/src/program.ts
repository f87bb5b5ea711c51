// Decides which `llgram` program to run.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";

export interface Locations {
  /** `llgram.server.path`; empty if it is not set. */
  setting: string;
  /** The extension's folder that may hold the program. */
  bundle: string;
  /** The value of PATH. */
  searchPath: string;
  /** What a relative setting is relative to. Absent if the workspace is not trusted. */
  trustedFolder: string | undefined;
}

/**
 * The program that the setting names; without a setting, the one in the bundle, else the one on PATH.
 * The result is absolute, so it does not depend on the server's working folder, which is the workspace.
 */
export function findProgram(locations: Locations): string | undefined {
  const suffixes = process.platform === "win32" ? [".exe", ""] : [""];
  return candidates(locations)
    .filter((candidate) => path.isAbsolute(candidate))
    .flatMap((candidate) => suffixes.map((suffix) => candidate + suffix))
    .find(isProgram);
}

function candidates({ setting, bundle, searchPath, trustedFolder }: Locations): string[] {
  const onPath = (name: string) => searchPath.split(path.delimiter).map((folder) => path.join(folder, name));
  if (setting === "") {
    return [path.join(bundle, "llgram"), ...onPath("llgram")];
  }
  if (setting === path.basename(setting)) {
    return onPath(setting);
  }
  if (/^~[/\\]/.test(setting)) {
    return [path.join(homedir(), setting.slice(2))];
  }
  const relative = setting.replace(/^\$\{workspaceFolder\}/, ".");
  return [trustedFolder === undefined ? relative : path.resolve(trustedFolder, relative)];
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
