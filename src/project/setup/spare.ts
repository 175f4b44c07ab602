import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { gitList } from "../../git/git";
import { openRepository, type Repository } from "../../git/repository";
import { copyIncluded } from "../../git/worktree/include";
import { noteSetUp, readSetUp } from "../../git/worktree/set-up-record";
import { keepSpare, type Preparation } from "../../git/worktree/spare";
import { statusOf } from "../../git/worktree/status";
import { runScript } from "../../hooks/script/run";
import { messageOf } from "../../model/refusal";
import type { Settings } from "../../model/settings";
import type { ProjectScript } from "../../runtime/project/port";
import { isPlainInstall } from "../dependencies";
import { filesToCopy, scriptInForce } from "../scripts";
import { findMentions } from "./relocate";
import { digestOf, isOnlyPackages, lockFileSpecs, setUp } from "./state";

const timeLimitMs = 30 * 60 * 1000;

/** Keeps one folder's spare worktree, with its packages installed where that can be done for no task in particular. */
export class Spare {
  /** A script that could not be run ahead of time. It is not tried again, since each try costs a whole install. */
  private unfit: string | undefined;

  constructor(
    private readonly folder: string,
    private readonly log: (line: string) => void,
  ) {}

  async keep(settings: Settings, signal: AbortSignal): Promise<void> {
    const repository = await openRepository(this.folder);
    const script = await scriptInForce(this.folder, settings, "setup").catch(() => undefined);
    // Git moves no worktree whose submodules are checked out, and an install may need them.
    const hasSubmodules = existsSync(join(repository.checkout, ".gitmodules"));
    if (script && script.command !== this.unfit && isPlainInstall(script.command) && !hasSubmodules) {
      try {
        return await keepSpare(repository, settings, this.preparation(repository, settings, script, signal));
      } catch (error) {
        signal.throwIfAborted();
        this.unfit = script.command;
        this.log(`Each task runs the set-up itself, since it could not be run ahead of time: ${messageOf(error)}`);
      }
    }
    await keepSpare(repository, settings);
  }

  private preparation(
    repository: Repository,
    settings: Settings,
    script: ProjectScript,
    signal: AbortSignal,
  ): Preparation {
    return {
      async isCurrent(spare, tip) {
        const { ahead, passed, made = [] } = await readSetUp(spare);
        if (!ahead || passed !== (await digestOf(spare, script))) return false;
        const inputs = isOnlyPackages(made) ? lockFileSpecs : [];
        const changed = await gitList(spare, ["diff-tree", "-r", "--name-only", ahead.commit, tip, "--", ...inputs]);
        return changed.length === 0;
      },

      run: async (blank, commit) => {
        // An install may need a copied file, such as `.npmrc`. The task gets fresh copies.
        await copyIncluded(repository, blank, await filesToCopy(this.folder, settings));
        await setUp(blank, script, () => install(resolve(blank, repository.prefix), script, settings, signal));
        const [{ made = [] }, { dirty, ignored }] = await Promise.all([readSetUp(blank), statusOf(blank)]);
        if (dirty.length > 0) throw new Error(`it changes ${dirty[0]}, which git does not ignore.`);
        for (const copy of ignored.filter((entry) => !made.includes(entry))) {
          await rm(join(blank, copy), { recursive: true, force: true });
        }
        await noteSetUp(blank, { ahead: { commit, name: basename(blank), mentions: await findMentions(blank, made) } });
      },
    };
  }
}

async function install(
  cwd: string,
  { command, env }: ProjectScript,
  settings: Settings,
  stop: AbortSignal,
): Promise<true> {
  let ending = "";
  const onOutput = (text: string): void => {
    ending = (ending + text).slice(-1000);
  };
  const signal = AbortSignal.any([stop, AbortSignal.timeout(timeLimitMs)]);
  const exitCode = await runScript(command, { cwd, env, shell: settings.scriptShell, signal, onOutput });
  if (exitCode !== 0) throw new Error(`it exited with ${exitCode}.\n${ending}`);
  return true;
}
