import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Range } from "./diff";
import { GitError, nameFiles } from "./errors";
import { git, gitList, resolve } from "./git";
import { untrackedRepositories } from "./staging";
import { submoduleMode } from "./submodules";

/* Of a repository inside another, a commit holds only a link: the id of a commit that a clone must fetch elsewhere. */

/** Staging would make a link of each, which would go on hiding its files once its `.git` is gone. */
export async function refuseNestedRepositories(path: string): Promise<void> {
  const nested: string[] = [];
  for (const name of await untrackedRepositories(path)) {
    if (await resolve(join(path, name), "HEAD")) nested.push(name);
  }
  if (nested.length === 0) return;
  const declared = await submodulesIn(path, "--file=.gitmodules");
  const stray = nested.find((name) => !declared.includes(name));
  if (stray) throw emptyLink(stray, `move ${stray}/.git away`);
}

/** Refuses work that a fresh clone would not get whole, because of a submodule or a repository inside it. */
export async function refuseBrokenLinks(path: string, range: Range, signal?: AbortSignal): Promise<void> {
  for (const { name, commit } of await changedLinks(path, range)) {
    if (!(await submodulesIn(path, `--blob=${range.tree}:.gitmodules`)).includes(name)) {
      throw emptyLink(name, `run git rm --cached ${name} and move ${name}/.git away`);
    }
    const unpushed = await firstUnpushed(path, { name, commit }, signal);
    if (!unpushed) continue;
    const cause = `The submodule ${unpushed.name} is at ${unpushed.commit.slice(0, 7)}, which its remote does not have`;
    throw new GitError("nested", `${cause}. Push that commit from ${join(path, unpushed.name)}.`);
  }
  const edited = await editedSubmodules(path);
  if (edited.length > 0) {
    const cause = `Uncommitted changes in the submodule ${nameFiles(edited)} would not land`;
    throw new GitError("nested", `${cause}. Commit and push them there, or undo them.`);
  }
}

function emptyLink(name: string, remedy: string): GitError {
  const cause = `${name}/ is a git repository of its own, so it would land as an empty link`;
  return new GitError("nested", `${cause}. To land its files, ${remedy}. Or make it a submodule, or ignore it.`);
}

interface Link {
  name: string;
  commit: string;
}

async function changedLinks(path: string, { from, tree }: Range): Promise<Link[]> {
  const fields = (await gitList(path, ["diff-tree", "-r", "-z", "--ignore-submodules=none", from, tree])).values();
  return Array.from(fields, (field) => {
    const [, mode, , commit = ""] = field.split(" ");
    const name = fields.next().value ?? "";
    return mode === submoduleMode ? [{ name, commit }] : [];
  }).flat();
}

async function submodulesIn(path: string, source: string): Promise<string[]> {
  const entries = await gitList(path, ["config", source, "-z", "--get-regexp", "^submodule\\..*\\.path$"], {
    answers: [1],
  });
  return entries.map((entry) => entry.slice(entry.indexOf("\n") + 1));
}

/** The link itself, or one in a submodule of that submodule. */
async function firstUnpushed(path: string, link: Link, signal?: AbortSignal): Promise<Link | undefined> {
  const folder = join(path, link.name);
  // A commit that is not here was not made here.
  if (!existsSync(join(folder, ".git")) || !(await resolve(folder, `${link.commit}^{commit}`))) return undefined;
  if (!(await isPushed(folder, link.commit, signal))) return link;
  for (const entry of await gitList(folder, ["ls-tree", "-r", "-d", "-z", link.commit])) {
    const [mode, , commit = ""] = entry.split(/[ \t]/);
    const name = `${link.name}/${entry.slice(entry.indexOf("\t") + 1)}`;
    const unpushed = mode === submoduleMode && (await firstUnpushed(path, { name, commit }, signal));
    if (unpushed) return unpushed;
  }
  return undefined;
}

async function isPushed(folder: string, commit: string, signal?: AbortSignal): Promise<boolean> {
  const isReachedFrom = async (tips: string[]): Promise<boolean> => {
    const input = `${[commit, ...tips.map((tip) => `^${tip}`)].join("\n")}\n`;
    return !(await git(folder, ["rev-list", "-1", "--ignore-missing", "--stdin", "--not", "--remotes"], { input }));
  };
  // A commit that no branch of the remote has was fetched by its id.
  if (await isReachedFrom(["FETCH_HEAD"])) return true;
  // Only the remote knows which tags it has, and what was pushed to it by its address.
  const refs = await gitList(folder, ["ls-remote", "--quiet"], { signal, answers: [128] });
  return isReachedFrom(refs.map((line) => line.slice(0, line.indexOf("\t"))));
}

/** As `git status` sees it, so a submodule's own `ignore` setting counts. */
async function editedSubmodules(path: string): Promise<string[]> {
  if (!existsSync(join(path, ".gitmodules"))) return [];
  const status = await gitList(path, ["status", "--porcelain=v2", "-z", "--no-renames", "--untracked-files=normal"]);
  return status.flatMap((line) => /^1 \S+ S.(?:M.|.U) (?:\S+ ){5}(.+)$/s.exec(line)?.[1] ?? []);
}
