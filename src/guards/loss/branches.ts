import { isProtected } from "../builtin/branch-protection";
import type { Survey } from "./survey";

/** The base, or a protected branch. */
export function isShared(branch: string, { scene }: Survey): boolean {
  return branch === scene.branches.base || isProtected(branch, scene);
}

/** The card's branch, one that the agent has made, or the one that its worktree was on when it started. */
export async function isOwnBranch(branch: string, survey: Survey): Promise<boolean> {
  const { branches, footprint } = survey.scene;
  if (isShared(branch, survey)) return false;
  if (branch === branches.branch || footprint.refs.has(`refs/heads/${branch}`)) return true;
  return !footprint.visited.has(branch) && branch === (await checkedOut(survey));
}

/** Empty if HEAD is detached. */
export async function checkedOut(survey: Survey): Promise<string> {
  return (await survey.git(survey.areas.root, "branch", "--show-current")) ?? "";
}

/** A pattern may end in a folder of refs, or have a `*`. */
export async function refsLike(survey: Survey, ...patterns: string[]): Promise<string[]> {
  return survey.gitList(survey.areas.root, "for-each-ref", "--format=%(refname)", "--", ...patterns);
}

/** What it costs that a ref is deleted, moved or renamed. One that does not exist yet becomes the agent's. */
export async function lostRef(verb: string, ref: string, survey: Survey): Promise<string | undefined> {
  const { refs } = survey.scene.footprint;
  const [, kind, name = ref] = /^refs\/(heads|tags)\/(.*)/s.exec(ref) ?? [];
  if (/[$`*]/.test(ref)) return `${verb} ${name}, which may be anybody's`;
  if (ref.startsWith("refs/jidoka/")) return `${verb} ${ref}, part of Jidoka's saved work`;
  if (kind === "heads" && isShared(name, survey)) return `${verb} ${describeBranch(name, survey)}`;
  if (refs.has(ref) || (await noteIfNew(ref, survey))) return undefined;
  if (kind !== "heads") return `${verb} ${kind ? `the tag ${name}` : ref}, which all worktrees share`;
  return (await isOwnBranch(name, survey)) ? undefined : `${verb} ${describeBranch(name, survey)}`;
}

export async function noteIfNew(ref: string, survey: Survey): Promise<boolean> {
  const isNew = !(await refsLike(survey, ref)).includes(ref);
  if (isNew) survey.scene.footprint.refs.add(ref);
  return isNew;
}

export function describeBranch(branch: string, survey: Survey): string {
  if (branch === survey.scene.branches.base) return `${branch}, the card's base`;
  return isShared(branch, survey) ? `the protected branch ${branch}` : `the branch ${branch}, which is not this card's`;
}

/** The commits that only the card's branch has, and that it would no longer have at `target`. */
export async function droppedCommits(branch: string, target: string, survey: Survey): Promise<string | undefined> {
  if (/^(HEAD|@)$/.test(target)) return undefined;
  if (/[$`]/.test(target)) return `drop the commits after ${target}`;
  const others = [`--exclude=${branch}`, "--branches", "--remotes", "--tags"];
  const range = [branch ? `refs/heads/${branch}` : "HEAD", "--not", ...others, "--end-of-options", target, "--"];
  const subjects = await survey.git(survey.areas.root, "log", "--format=%s", "--max-count=100", ...range);
  const [newest, ...older] = subjects ? subjects.split("\n") : [];
  return newest && `drop the commit "${newest}"${older.length > 0 ? ` and ${older.length} more` : ""}`;
}
