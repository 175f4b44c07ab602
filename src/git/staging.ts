import { GitError } from "./errors";
import { type GitOptions, git, gitList } from "./git";

/** `git add --all`, also for files outside a sparse checkout's cone and in a folder where `git init` was run. */
export async function stageAll(checkout: string, options: GitOptions = {}): Promise<void> {
  const opened = new Set<string>();
  for (;;) {
    try {
      await git(checkout, ["add", "--all", "--sparse"], options);
      return;
    } catch (error) {
      const said = error instanceof GitError ? error.message : "";
      const folder = /'(.+?)\/?' does not have a commit checked out/.exec(said)?.[1];
      if (!folder || opened.has(folder)) throw error;
      opened.add(folder);
      await treatAsFolder(checkout, folder, options);
    }
  }
}

/** Git looks inside another repository only if the index has a file there. The next `add` drops this made-up one. */
async function treatAsFolder(checkout: string, folder: string, options: GitOptions): Promise<void> {
  const empty = await git(checkout, ["hash-object", "-w", "--stdin"], { input: "\n" });
  await git(checkout, ["update-index", "--add", "--cacheinfo", "100644", empty, `${folder}/.jidoka-none`], options);
}

/** The untracked repositories in a checkout. Git lists each with a slash, in place of its files. */
export async function untrackedRepositories(checkout: string): Promise<string[]> {
  const untracked = await gitList(checkout, ["ls-files", "-z", "--others", "--exclude-standard"]);
  return untracked.filter((entry) => entry.endsWith("/")).map((entry) => entry.slice(0, -1));
}
