import { existsSync } from "node:fs";
import { mkdir, readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Task } from "../model/task";
import { internalCommit } from "./commits";
import { git, gitList, resolve, withoutHooks } from "./git";
import type { Repository } from "./repository";
import { copyOver, erase } from "./worktree/folders";
import { copyLoose, type LooseFiles } from "./worktree/loose-files";

const savedRefs = "refs/jidoka/saved/";

/** One commit that holds a worktree's files. Its first parent was the worktree's HEAD. */
export interface SavedWork {
  ref: string;
  commit: string;
  savedAt: number;
  identifier: string;
  uuid: string;
  title: string;
  base: string;
  /** For a worktree that an agent made inside the task's: where it was. */
  inner: string;
}

export type Owner = Pick<Task, "identifier" | "uuid" | "title" | "worktree"> & { inner?: string };

export interface Snapshot {
  tree: string;
  parents: string[];
  loose?: LooseFiles;
}

/** Holds the loose files of each saved commit, by its id. They are no git objects, so no push carries them. */
function looseRoot({ common }: Repository): string {
  return join(common, "jidoka", "saved");
}

export async function saveWork(repository: Repository, owner: Owner, snapshot: Snapshot): Promise<string> {
  const { tree, parents, loose } = snapshot;
  const oneLine = (text: string): string => text.replace(/[\s\0]+/g, " ");
  // The time tells apart two saves that differ only in their loose files.
  const trailers = [`Task: ${owner.uuid}`, `Base: ${owner.worktree?.base}`, `Time: ${Date.now()}`];
  if (owner.inner) trailers.push(`Inner: ${oneLine(owner.inner)}`);
  const message = `${owner.identifier}: ${oneLine(owner.title)}\n\n${trailers.join("\n")}`;
  const commit = await internalCommit(repository.checkout, { tree, parents, message });
  if (loose?.entries.length) {
    const folder = join(looseRoot(repository), commit);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await copyLoose(loose, folder).catch(async (error: unknown) => {
      await erase(folder);
      throw error;
    });
  }
  // The ref comes last, so a save that is cut short is no save.
  return nameSavedWork(repository, owner, commit);
}

/** The ref of a saved commit, which is made if it has none. */
export async function nameSavedWork({ checkout }: Repository, owner: Owner, commit: string): Promise<string> {
  const folder = `${savedRefs}${owner.identifier}/`;
  const [known] = await gitList(checkout, ["for-each-ref", "--format=%(refname)", `--points-at=${commit}`, folder]);
  if (known) return known;
  const ref = `${folder}${Date.now()}`;
  // The empty old value makes git refuse to replace a ref.
  await git(checkout, ["update-ref", ref, commit, ""]);
  return ref;
}

/** Deletes the loose files of saves whose ref is gone, or never came. A save may be under way, so new ones stay. */
export async function pruneLooseFiles(repository: Repository): Promise<void> {
  const commits = await gitList(repository.checkout, ["for-each-ref", "--format=%(objectname)", "refs/jidoka"]);
  for (const commit of await readdir(looseRoot(repository)).catch(() => [])) {
    const folder = join(looseRoot(repository), commit);
    if (!commits.includes(commit) && (await stat(folder)).mtimeMs < Date.now() - 24 * 60 * 60 * 1000)
      await erase(folder);
  }
}

/** Newest first. */
export async function listSavedWork({ checkout }: Repository): Promise<SavedWork[]> {
  const format = "--format=%(refname)%00%(objectname)%00%(contents)%00";
  const listing = await git(checkout, ["for-each-ref", "--sort=-refname:lstrip=-1", format, savedRefs]);
  return (listing ? listing.split("\0\n") : []).map((entry) => {
    const [ref = "", commit = "", message = ""] = entry.split("\0");
    const [identifier = "", savedAt] = ref.slice(savedRefs.length).split("/");
    const field = (name: string): string => new RegExp(`^${name}: (.*)$`, "m").exec(message)?.[1] ?? "";
    return {
      ref,
      commit,
      savedAt: Number(savedAt),
      identifier,
      uuid: field("Task"),
      title: field("[A-Z]\\d+"),
      base: field("Base"),
      inner: field("Inner"),
    };
  });
}

/** What was uncommitted when the branch last lost its worktree, if the branch has not moved since. */
export async function shelvedWork(repository: Repository, branch: string, tip: string): Promise<string | undefined> {
  const shelved = await resolve(repository.checkout, shelfOf(branch));
  if (!shelved) return undefined;
  const parents = await gitList(repository.checkout, ["rev-parse", `${shelved}^@`]);
  return parents.includes(tip) ? shelved : undefined;
}

/** Points at the saved work that goes back into the branch's next worktree. */
export function shelfOf(branch: string): string {
  return `refs/jidoka/shelved/${encodeURIComponent(branch)}`;
}

/** Makes a worktree what it was when `saved` was made: commits as commits, and the rest uncommitted. */
export async function unpack(repository: Repository, path: string, saved: string): Promise<void> {
  const options = { config: [withoutHooks, "submodule.recurse=false"] };
  await git(path, ["reset", "--hard", saved], options);
  // A sparse checkout leaves out what is outside its cone, and the next reset would forget it.
  const changed = ["diff-tree", "-r", "-z", "--name-only", "--diff-filter=d", `${saved}^`, saved];
  const input = (await gitList(path, changed)).filter((file) => !existsSync(join(path, file))).join("\0");
  const write = ["checkout-index", "--force", "--ignore-skip-worktree-bits", "-z", "--stdin"];
  if (input) await git(path, write, { ...options, input });
  await git(path, ["reset", "--mixed", `${saved}^`], options);
  await copyOver(join(looseRoot(repository), saved), path);
}
