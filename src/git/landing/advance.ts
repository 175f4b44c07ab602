import { existsSync } from "node:fs";
import { GitError } from "../errors";
import { resolve } from "../git";
import { listCheckouts, type Repository } from "../repository";
import { runWithHooks } from "../user-hooks";
import { withJournal } from "./journal";
import { unfinishedOn } from "./user-at-work";

interface Advance {
  base: string;
  from: string;
  to: string;
  hookLimitMs?: number;
}

/**
 * Fast-forwards the base, and its checkout if it has one. Resolves with false if the base is no longer at `from`, or
 * the user has begun something on it. It takes no signal: once it has begun, finishing is the safest thing to do.
 */
export async function advanceBase(repository: Repository, { base, from, to, hookLimitMs }: Advance): Promise<boolean> {
  const ref = `refs/heads/${base}`;
  const checkouts = (await listCheckouts(repository)).filter(({ path }) => existsSync(path));
  if (await unfinishedOn(checkouts, base)) return false;
  const [checkout, another] = checkouts.filter(({ branch }) => branch === base).map(({ path }) => path);
  if (another) {
    throw new GitError("busy", `${base} is checked out in both ${checkout} and ${another}. Switch one of them away.`);
  }

  const tip = (): Promise<string | undefined> => resolve(repository.checkout, ref);
  if ((await tip()) !== from) return false;
  try {
    if (checkout) {
      // By default a merge overwrites ignored files, and the user's configuration may have it stash their changes.
      const merge = ["merge", "--quiet", "--ff-only", "--no-squash", "--no-autostash", "--no-overwrite-ignore", to];
      await withJournal(repository, { checkout, from, to }, () => runWithHooks(checkout, merge, { hookLimitMs }));
    } else {
      await runWithHooks(repository.checkout, ["update-ref", "-m", "jidoka: land", ref, to, from], { hookLimitMs });
    }
    return true;
  } catch (error) {
    const now = await tip();
    if (now === from) throw error;
    return now === to;
  }
}
