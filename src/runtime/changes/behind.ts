import { basesCompared, openBaseOf } from "../../engine/changes/worktree";
import { GitError } from "../../git/errors";
import { openRepository } from "../../git/repository";
import { lagOf, trackingOf } from "../../git/upstream";
import { watchFile, watchRef } from "../../git/watch";
import type { Lag } from "../../model/changes";
import type { Follower } from "../followers";
import { soon } from "./soon";

/** Tells each card whether its base is behind its remote. It looks again when git moves either, and never fetches. */
export const followRemotes: Follower = (core, signal) => {
  const watched = new Set<string>();
  let known = "";

  async function watchAndCount(base: string): Promise<Lag | undefined> {
    const repository = await openRepository(core.folder);
    // Remotes and upstreams are set there.
    if (!watched.has("config")) watchFile(repository.common, "config", signal, compareSoon);
    watched.add("config");
    const tracking = await trackingOf(repository.checkout, base);
    if (!tracking?.remotes.length) return undefined;
    for (const ref of [`refs/heads/${tracking.branch}`, ...tracking.remotes]) {
      if (!watched.has(ref)) await watchRef(repository, ref, signal, compareSoon);
      watched.add(ref);
    }
    return lagOf(repository.checkout, tracking);
  }

  // The delay keeps git from competing with an agent that is starting.
  const compareSoon = soon(core, signal, 1000, async () => {
    const lags = new Map<string, Lag>();
    for (const base of new Set(core.state.board.tasks.map(openBaseOf).filter(Boolean))) {
      const lag = await watchAndCount(base).catch((error) => {
        // A base that does not exist says so when its task is started or landed.
        if (!(error instanceof GitError)) throw error;
      });
      if (lag) lags.set(base, lag);
    }
    if (lags.size > 0 || core.state.board.tasks.some(({ baseBehind }) => baseBehind)) {
      await core.state.record(basesCompared, lags);
    }
  });

  return () => {
    const subjects = core.state.board.tasks.filter((task) => task.baseBehind || openBaseOf(task));
    const now = subjects.map((task) => `${task.identifier} ${openBaseOf(task)}`).join();
    if (now !== known) compareSoon();
    known = now;
  };
};
