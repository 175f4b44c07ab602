import { internalCommit } from "./commits";
import { GitError } from "./errors";
import { git, gitList, isAncestor, resolve } from "./git";
import { exclusively, type Repository } from "./repository";

const landedRefs = "refs/jidoka/landed/";

/** What the name of a base stands for. A tag or a commit has neither a local nor a remote branch. */
interface Meaning {
  tip: string;
  /** The local branch that work would land on. For a remote's branch it may not exist yet. */
  branch?: string;
  /** Such as `origin/main`. */
  remote?: string;
}

/**
 * Reads a name as `git switch` does: a local branch before a tag of the same name, then whatever else git makes of it,
 * then a branch that only a remote has. Last comes a branch in other letter case, which git finds on some disks only.
 */
export async function meaningOf(folder: string, name: string): Promise<Meaning> {
  const format = "--format=%(if)%(symref)%(then)%(else)%(refname)%(end)";
  const branches = await gitList(folder, ["for-each-ref", format, "refs/heads", "refs/remotes"]);
  const local = (ref: string): string => ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, "");
  const only = (refs: string[]): string | undefined => (refs.length === 1 ? refs[0] : undefined);
  const inAnyCase = (...wanted: string[]): string | undefined =>
    only(branches.filter((ref) => wanted.some((one) => one.toLowerCase() === ref.toLowerCase())));

  let ref = branches.find((one) => one === `refs/heads/${name}`);
  if (!ref && !name.startsWith("-")) {
    const commit = await git(folder, ["rev-parse", "--quiet", "--verify", `${name}^{commit}`], { answers: [1, 128] });
    const full = commit && (await git(folder, ["rev-parse", "--quiet", "--verify", "--symbolic-full-name", name]));
    ref = branches.includes(full) ? full : inAnyCase(full);
    if (commit && !ref) return { tip: commit };
  }
  ref ??=
    branches.find((one) => one === `refs/remotes/origin/${name}`) ??
    branches.find((one) => local(one) === name) ??
    inAnyCase(`refs/heads/${name}`, `refs/remotes/${name}`);
  const tip = ref && (await resolve(folder, ref));
  if (!ref || !tip) throw missingBase(name);
  return { tip, branch: local(ref), remote: /^refs\/remotes\/(.+)/.exec(ref)?.[1] };
}

/** Work lands on a local branch, so a remote's branch gets one, as it would from `git switch`. Resolves with its tip. */
export function trackRemoteBranch(repository: Repository, branch: string, remote: string): Promise<string> {
  const { checkout } = repository;
  return exclusively(repository, async () => {
    const tip = await resolve(checkout, `refs/heads/${branch}`);
    if (tip) return tip;
    await git(checkout, ["branch", "--track", "--end-of-options", branch, `refs/remotes/${remote}`]);
    return baseTip(checkout, branch);
  });
}

/** The commit that a task's work is compared with. */
export async function baseTip(folder: string, base: string): Promise<string> {
  const usual = await resolve(folder, `refs/heads/${base}`);
  if (usual) return usual;
  const { tip, branch, remote } = await meaningOf(folder, base);
  // What has landed is on the local branch until it is pushed.
  const local = remote && (await resolve(folder, `refs/heads/${branch}`));
  return local && (await isAncestor(folder, tip, local)) ? local : tip;
}

/** The local branch that the work in the worktree at `path` lands on. */
export async function branchToLandOn(repository: Repository, base: string, path: string): Promise<string> {
  const { tip, branch, remote } = await meaningOf(repository.checkout, base);
  if (!branch)
    throw new GitError("noBase", "Its worktree started from a commit, not a branch. Give the card a base branch.");
  if (!remote) return branch;
  const local = await trackRemoteBranch(repository, branch, remote);
  const start = await git(path, ["merge-base", tip, "HEAD"], { answers: [1] });
  if (!start || (await isAncestor(path, start, local))) return branch;
  const cause = `Its work is on top of commits of ${remote} that ${branch} lacks, and they would land as its own`;
  throw new GitError("busy", `${cause}. Pull them into ${branch} first.`);
}

function missingBase(base: string): GitError {
  return new GitError("noBase", `There is no branch "${base}". Create it, or give the card another base branch.`);
}

/** Notes that the commit `landed` holds the work of `source`. It counts only while `landed` is on the base. */
export async function recordLanding(folder: string, landed: string, source: string): Promise<void> {
  await git(folder, ["update-ref", `${landedRefs}${landed}-${source.slice(0, 8)}`, source]);
}

/**
 * What to compare and merge `head` with. A squash hides from git that the base holds a branch's commits, so later work
 * on top of them would conflict with its own past. This is the base's tip with those commits as further parents.
 */
export async function baseFor(folder: string, tip: string, head: string): Promise<string> {
  const own = await gitList(folder, ["rev-list", "--reverse", `${tip}..${head}`]);
  if (own.length === 0) return tip;
  const sharing = own.slice(0, 200).map((commit) => `--contains=${commit}`);
  const format = "--format=%(refname:lstrip=3) %(objectname)";
  const sources: string[] = [];
  for (const landing of await gitList(folder, ["for-each-ref", format, ...sharing, landedRefs])) {
    const [landed = "", , source = ""] = landing.split(/[- ]/);
    if (await isAncestor(folder, landed, tip)) sources.push(source);
  }
  if (sources.length === 0) return tip;
  const message = "Note the work that has already landed";
  return internalCommit(folder, { tree: `${tip}^{tree}`, parents: [tip, ...sources], message });
}
