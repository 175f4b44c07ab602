import { existsSync } from "node:fs";
import { cp, mkdir, mkdtemp, readdir, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { Workplace } from "../../model/landing";
import { removeTree } from "../../store/remove-tree";
import type { CommitParts } from "../commits";
import { git, gitList, treeOf, withoutHooks } from "../git";
import { findHooks, hookRefusal, runWithHooks } from "../user-hooks";

/** Shows commits to the repository's commit hooks, as `git commit` would have. It throws if one refuses. */
export interface Judge {
  /** A commit that is there already. It may have been made with `--no-verify`. */
  existing(commit: string): Promise<void>;
  /** One that is about to be made. Resolves with its message, which hooks may add to. */
  planned(parts: CommitParts): Promise<string>;
}

/** `justMade` is a commit that has been through the hooks a moment ago. Resolves with nothing if there are none. */
export async function judgeIn(workplace: Workplace, justMade?: string): Promise<Judge | undefined> {
  const { path } = workplace;
  const { folder, config } = await findHooks(path);
  const configured = await git(path, ["config", "--get-regexp", "^hook\\..*\\.event$"], { answers: [1] });
  const has = (hook: string): boolean =>
    configured.includes(hook) || existsSync(join(folder, hook)) || existsSync(join(folder, `${hook}.exe`));
  if (!["pre-commit", "pre-merge-commit", "prepare-commit-msg", "commit-msg"].some(has)) return undefined;

  const passed = justMade && (await partsOf(path, justMade));
  const judge = (parts: CommitParts, name: string, isPlanned: boolean): Promise<string> => {
    const forMessage = isPlanned ? ["prepare-commit-msg", "commit-msg"] : ["commit-msg"];
    const hasPassed = passed && passed.tree === parts.tree && passed.parents[0] === parts.parents[0];
    const forFiles = [...(parts.parents.length > 1 ? ["pre-merge-commit"] : []), ...(hasPassed ? [] : ["pre-commit"])];
    return runHooks(workplace, { ...parts, name, isPlanned, config, hooks: [...forFiles, ...forMessage].filter(has) });
  };
  return {
    async existing(commit) {
      if (commit === justMade) return;
      const parts = await partsOf(path, commit);
      await judge(parts, `the commit ${commit.slice(0, 7)}, "${parts.message.split("\n")[0]}"`, false);
    },
    planned: (parts) => judge(parts, `the commit for ${workplace.base}`, true),
  };
}

async function partsOf(path: string, commit: string): Promise<CommitParts> {
  const details = await git(path, ["log", "-1", "--no-show-signature", "--format=%T%x00%P%x00%B", commit, "--"]);
  const [tree = "", parents = "", message = ""] = details.split("\0");
  return { tree, parents: parents.split(" ").filter(Boolean), message: message.trimEnd() };
}

interface Trial extends CommitParts {
  /** Of the commit, for a refusal. */
  name: string;
  isPlanned: boolean;
  config: string[];
  hooks: string[];
}

/**
 * A hook looks at what is staged on top of HEAD. It gets a copy of the worktree's git folder in which that is this
 * commit, so a crash leaves the worktree's own HEAD and index as they were.
 */
async function runHooks({ path, signal, hookLimitMs }: Workplace, trial: Trial): Promise<string> {
  const { tree, parents, message, hooks } = trial;
  if (hooks.length === 0) return message;
  const isCheckedOut = tree === (await treeOf(path, "HEAD"));
  const gitFolder = await copyGitFolder(path);
  const files = isCheckedOut ? path : await mkdtemp(join(tmpdir(), "jidoka-commit-"));
  try {
    const env = { GIT_DIR: gitFolder, GIT_WORK_TREE: files, GIT_INDEX_FILE: join(gitFolder, "index"), GIT_EDITOR: ":" };
    const quietly = { env, config: [withoutHooks, "core.fsmonitor=false", "submodule.recurse=false"] };
    const [parent, ...merged] = parents;
    const unborn = ["symbolic-ref", "HEAD", "refs/heads/jidoka-unborn"];
    await git(files, parent ? ["update-ref", "--no-deref", "HEAD", parent] : unborn, quietly);
    if (merged.length > 0) await writeFile(join(gitFolder, "MERGE_HEAD"), `${merged.join("\n")}\n`);
    if (!isCheckedOut) {
      await rm(env.GIT_INDEX_FILE, { force: true });
      await git(files, ["read-tree", "--reset", "-u", tree], quietly);
      await lendIgnored(path, files);
    }

    const messageFile = join(gitFolder, "COMMIT_EDITMSG");
    await writeFile(messageFile, `${message}\n`);
    const argumentsOf: Record<string, string[]> = {
      "prepare-commit-msg": [messageFile, "message"],
      "commit-msg": [messageFile],
    };
    const options = { env, signal, hookLimitMs, config: trial.config, answers: anyExitCode };
    for (const hook of hooks) {
      const run = ["hook", "run", "--ignore-missing", hook, "--", ...(argumentsOf[hook] ?? [])];
      const { exitCode, errors } = await runWithHooks(files, run, options);
      if (exitCode !== 0) throw hookRefusal(hook, trial.name, errors, trial.isPlanned);
    }
    return (await readFile(messageFile, "utf8")).trimEnd();
  } finally {
    await removeTree(gitFolder);
    if (!isCheckedOut) await removeTree(files);
  }
}

/** `git hook run` exits as the hook did. */
const anyExitCode = Array.from({ length: 256 }, (_, code) => code);

/** It is inside the original, where configuration that depends on the repository's place still applies. */
async function copyGitFolder(path: string): Promise<string> {
  const asked = ["rev-parse", "--path-format=absolute", "--git-dir", "--git-common-dir"];
  const [own = "", common = ""] = await gitList(path, asked);
  const copy = join(own, "jidoka-judging");
  await removeTree(copy);
  for (const name of await readdir(own)) {
    if (/^(modules|logs|gitdir|jidoka.*|fsmonitor.*|.*\.lock)$/.test(name)) continue;
    await cp(join(own, name), join(copy, name), { recursive: true, preserveTimestamps: true });
  }
  await writeFile(join(copy, "commondir"), `${common}\n`);
  return copy;
}

/** Hooks need the installed packages. */
async function lendIgnored(path: string, files: string): Promise<void> {
  const ignored = await gitList(path, ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"]);
  for (const entry of ignored.map((listed) => listed.replace(/\/$/, ""))) {
    const link = join(files, entry);
    // That commit may have a file of its own in the way, and Windows links to files only with a privilege.
    await mkdir(dirname(link), { recursive: true })
      .then(() => symlink(join(path, entry), link, "junction"))
      .catch(() => {});
  }
}
