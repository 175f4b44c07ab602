import { commitMessage } from "../../model/changes";
import type { Settings } from "../../model/settings";
import type { Task } from "../../model/task";
import { meaningOf } from "../base";
import { nameFiles } from "../errors";
import { git, gitList } from "../git";
import { commitLeftovers } from "../leftovers";
import { isOwnWorktree, openRepository } from "../repository";
import type { Forge, Proposal } from "./forge";
import { github } from "./github";
import { gitlab } from "./gitlab";
import { parseRemote } from "./remote";

interface PullRequestOrder extends Pick<Proposal, "title" | "body" | "draft"> {
  /** The workspace folder. */
  folder: string;
  task: Task;
  settings: Settings;
  signal: AbortSignal;
  onOutput(text: string): void;
}

/** Commits what is uncommitted, pushes it, and opens a pull request unless the branch has an open one. */
export async function openPullRequest(order: PullRequestOrder): Promise<{ url: string; reused: boolean }> {
  const { folder, task, settings, signal, title, body, draft } = order;
  const { worktree, identifier } = task;
  if (!worktree?.path || !(await isOwnWorktree(await openRepository(folder), worktree.path))) {
    throw new Error(`A pull request needs a branch, and ${identifier} has no worktree of its own.`);
  }
  const { path, branch, base } = worktree;
  const remotes = await gitList(path, ["remote"]);
  const remote = await chooseRemote(path, base, remotes);
  const conflicts = await commitLeftovers({ path, base, signal, message: commitMessage(task, settings.land) });
  if (conflicts.length > 0) throw new Error(`${identifier} has conflicts to settle first, in ${nameFiles(conflicts)}.`);

  // Always to the task's own branch: wherever the agent has switched to, no other branch of the remote is touched.
  await git(path, ["push", "--no-follow-tags", "--end-of-options", remote, `HEAD:refs/heads/${branch}`], { signal });
  order.onOutput(`Pushed ${branch} to ${remote}.\n`);

  const project = parseRemote(await git(path, ["remote", "get-url", "--", remote]));
  const forge = chooseForge(settings, project?.host ?? "");
  const target = (await meaningOf(path, base)).branch ?? base;
  const proposal = { branch, base: target, title, body, draft, source: remotes.length > 1 ? project : undefined };
  const open = await forge.find(proposal, { cwd: path, signal });
  if (open) return { url: open, reused: true };
  const printed = await forge.create(proposal, { cwd: path, signal });
  const url = printed.match(/https?:\/\/\S+/g)?.at(-1);
  if (!url) throw new Error(`The pull request's address is missing from the answer: ${printed.trim().slice(0, 200)}`);
  return { url, reused: false };
}

/** The forge that a pull request's address belongs to. */
export function forgeOf(url: string): Forge {
  return url.includes("/merge_requests/") ? gitlab : github;
}

function chooseForge({ land: { forge } }: Settings, host: string): Forge {
  return forge === "gitlab" || (forge === "auto" && /gitlab/i.test(host)) ? gitlab : github;
}

async function chooseRemote(path: string, base: string, remotes: string[]): Promise<string> {
  const configured = (key: string): Promise<string> => git(path, ["config", "--get", key], { answers: [1] });
  const preferred = [await configured("remote.pushDefault"), "origin", await configured(`branch.${base}.remote`)];
  const remote = preferred.find((name) => remotes.includes(name)) ?? remotes[0];
  if (!remote) throw new Error("The repository has no remote to push to. Add one with `git remote add origin <url>`.");
  return remote;
}
