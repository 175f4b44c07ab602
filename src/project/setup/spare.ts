import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { gitList } from "../../git/git";
import { openRepository, type Repository } from "../../git/repository";
import { copyIncluded } from "../../git/worktree/include";
import { noteSetUp, readSetUp } from "../../git/worktree/set-up-record";
import { keepSpare, type Preparation, replaceSpare } from "../../git/worktree/spare";
import { statusOf } from "../../git/worktree/status";
import { runScript } from "../../hooks/script/run";
import { messageOf } from "../../model/refusal";
import type { Settings } from "../../model/settings";
import type { ProjectScript } from "../../runtime/project/port";
import { removeTree } from "../../store/remove-tree";
import { isPlainInstall } from "../dependencies";
import { filesToCopy, scriptInForce } from "../scripts";
import { findMentions } from "./relocate";
import { digestOf, isOnlyPackages, lockFileSpecs, setUp, setUpState } from "./state";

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
    const script = await this.scriptToRunAhead(repository, settings);
    if (script) {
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

  /** Keeps a trial's worktree, so that the first task does not wait for the same install. False if it is not fit. */
  async adopt(path: string, settings: Settings): Promise<boolean> {
    const repository = await openRepository(this.folder);
    const script = settings.worktree.keepSpare && (await this.scriptToRunAhead(repository, settings));
    if (!script || (await setUpState(path, { ...script, folder: this.folder })) !== "current") return false;
    await seal(path);
    await replaceSpare(repository, path);
    return true;
  }

  private async scriptToRunAhead(repository: Repository, settings: Settings): Promise<ProjectScript | undefined> {
    const script = await scriptInForce(this.folder, settings, "setup").catch(() => undefined);
    // Git moves no worktree whose submodules are checked out, and an install may need them.
    const hasSubmodules = existsSync(join(repository.checkout, ".gitmodules"));
    return script && script.command !== this.unfit && isPlainInstall(script.command) && !hasSubmodules
      ? script
      : undefined;
  }

  private preparation(
    repository: Repository,
    settings: Settings,
    script: ProjectScript,
    signal: AbortSignal,
  ): Preparation {
    const recipe = { ...script, folder: this.folder };
    return {
      async isCurrent(spare, tip) {
        const { ahead, passed, made = [] } = await readSetUp(spare);
        if (!ahead || passed !== (await digestOf(spare, recipe))) return false;
        const inputs = isOnlyPackages(made) ? lockFileSpecs : [];
        const changed = await gitList(spare, ["diff-tree", "-r", "--name-only", ahead.commit, tip, "--", ...inputs]);
        return changed.length === 0;
      },

      run: async (blank) => {
        // An install may need a copied file, such as `.npmrc`.
        await copyIncluded(repository, blank, await filesToCopy(this.folder, settings));
        await setUp(blank, recipe, () => install(resolve(blank, repository.prefix), script, settings, signal));
        await seal(blank);
      },
    };
  }
}

/** Leaves only what the set-up made, since the task gets fresh copies of ignored files, and readies it for its rename. */
async function seal(path: string): Promise<void> {
  const [{ made = [] }, { commit, dirty, ignored }] = await Promise.all([readSetUp(path), statusOf(path)]);
  if (dirty.length > 0) throw new Error(`it changes ${dirty[0]}, which git does not ignore.`);
  for (const other of ignored.filter((entry) => !made.includes(entry))) {
    await removeTree(join(path, other));
  }
  await noteSetUp(path, { ahead: { commit, name: basename(path), mentions: await findMentions(path, made) } });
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
