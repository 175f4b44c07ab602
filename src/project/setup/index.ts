import { existsSync } from "node:fs";
import { join } from "node:path";
import { isOwnWorktree, openRepository } from "../../git/repository";
import { copyIncluded } from "../../git/worktree/include";
import { noteSetUp, readSetUp } from "../../git/worktree/set-up-record";
import { statusOf } from "../../git/worktree/status";
import { addTrialWorktree } from "../../git/worktree/trial";
import type { Settings } from "../../model/settings";
import type { ProjectPort } from "../../runtime/project/port";
import { dependencyFolders, lacksDependencies } from "../dependencies";
import { detectProject } from "../detect";
import { rulesFor } from "../permissions";
import { filesToCopy, scriptInForce } from "../scripts";
import { findExtras } from "./extras";
import { findPorts, isFree } from "./free-ports";
import { addFreshCopy } from "./fresh-copy";
import { Spare } from "./spare";
import { prepare, setUp, setUpState } from "./state";

/** The project in a workspace folder. */
export function projectIn(folder: string, log: (line: string) => void = () => {}): ProjectPort {
  const spare = new Spare(folder, log);
  const withFilesToCopy = async (settings: Settings): Promise<Settings> => ({
    ...settings,
    worktree: { ...settings.worktree, copyFiles: await filesToCopy(folder, settings) },
  });
  return {
    detect: (settings) => detectProject(folder, settings),
    script: (name, settings) => scriptInForce(folder, settings, name),
    filesToCopy: (settings) => filesToCopy(folder, settings),
    permissions: rulesFor,
    findPorts,
    isFree,
    setUpState: (path, script) => setUpState(path, { ...script, folder }),
    setUp: (path, script, run) => setUp(path, { ...script, folder }, run),
    forgetSetUp: (path) => noteSetUp(path, { passed: undefined }),
    isWorktree: async (path) => isOwnWorktree(await openRepository(folder), path),
    keepSpare: (settings, signal) => spare.keep(settings, signal),
    prepare,
    findExtras: (path, settings) => findExtras(folder, path, settings),
    addFreshCopy: async (work, settings) => addFreshCopy(folder, work, await withFilesToCopy(settings)),

    async copyFiles(path, patterns, { isNew }) {
      if (patterns.length === 0) return;
      const { copied = [] } = await readSetUp(path);
      if (patterns.every((pattern) => copied.includes(pattern))) return;
      if (!isNew) await copyIncluded(await openRepository(folder), path, patterns);
      await noteSetUp(path, { copied: patterns });
    },

    missesPackages({ path, cwd }, { output, exitCode }) {
      const hasPackages = dependencyFolders.some((name) => existsSync(join(cwd, name)) || existsSync(join(path, name)));
      return !hasPackages && lacksDependencies(output, exitCode);
    },

    async addTrialWorktree(settings) {
      const worktree = await addTrialWorktree(await openRepository(folder), await withFilesToCopy(settings));
      return {
        ...worktree,
        strayFiles: async () => (await statusOf(worktree.path)).dirty,
        release: () => worktree.release(() => spare.adopt(worktree.path, settings)),
      };
    },
  };
}
