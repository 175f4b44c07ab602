import type { Lag } from "../model/changes";
import { meaningOf } from "./base";
import { git, gitList, resolve } from "./git";

/** A base's local branch, and the refs that it could be behind, the one that counts most first. They need not exist. */
export interface Tracking {
  branch: string;
  remotes: string[];
}

/** Undefined for a tag or a commit. A branch with no upstream on a remote is held against its namesakes. */
export async function trackingOf(folder: string, base: string): Promise<Tracking | undefined> {
  const { branch } = await meaningOf(folder, base);
  if (!branch) return undefined;
  const upstream = await git(folder, ["for-each-ref", "--format=%(upstream)", `refs/heads/${branch}`]);
  if (upstream.startsWith("refs/remotes/")) return { branch, remotes: [upstream] };
  const names = (await gitList(folder, ["remote"])).sort((a, b) => Number(b === "origin") - Number(a === "origin"));
  return { branch, remotes: names.map((name) => `refs/remotes/${name}/${branch}`) };
}

/** As of the last fetch. */
export async function lagOf(folder: string, { branch, remotes }: Tracking): Promise<Lag | undefined> {
  for (const ref of remotes) {
    if (!(await resolve(folder, ref))) continue;
    // It prints nothing while only the remote has the branch.
    const count = await git(folder, ["rev-list", "--count", `refs/heads/${branch}..${ref}`, "--"], { answers: [128] });
    const commits = Number(count);
    return commits > 0 ? { branch, remote: ref.slice("refs/remotes/".length), commits } : undefined;
  }
  return undefined;
}
