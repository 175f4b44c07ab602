import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { aClaude, aRepo, type Repo, scratch } from "../../support";
import { inEditor } from "../../support/editor";
import { marking } from "../marking";
import { withKanban } from "../peer/kanban";
import { compare, type Figure, median } from "../report";

const ROUNDS = 7;
/** A person's pace: the time between two drags, in which the next spare worktree is made. */
const PAUSE = 6000;

function aLargeRepo(): Repo {
  const file = (n: number) => [`src/${n % 100}/file-${n}.ts`, `export const value${n} = ${n};\n`.repeat(30)];
  return aRepo(Object.fromEntries(Array.from({ length: 10_000 }, (_, n) => file(n))));
}

function timeWorktreeAdd(repo: Repo, branch: string): number {
  const path = join(scratch(), branch);
  const began = performance.now();
  repo.git("worktree", "add", "-b", branch, path);
  return performance.now() - began;
}

export const start: Figure = async ({ peer }) => {
  const repo = aLargeRepo();
  const { claude, timeStart } = marking(await aClaude());
  const starts: number[] = [];
  const adds: number[] = [];

  await inEditor({ folder: repo.path, claude }, async (editor) => {
    await editor.openBoard();
    for (let round = 0; round <= ROUNDS; round++) {
      const { identifier } = await editor.createTask({ title: `Task ${round}` });
      await sleep(PAUSE);
      const move = () =>
        editor.evaluate(async (api, task) => {
          const asked = Date.now();
          await api.commands.executeCommand("jidoka.moveTask", { task, column: "executing" });
          return asked;
        }, identifier);
      starts.push(await timeStart(move));
      const { worktreePath = "" } = await editor.untilTask(identifier, { agentState: "idle" });
      if (!existsSync(join(worktreePath, "src/99/file-9999.ts"))) throw new Error(`${worktreePath} is not complete.`);
      await sleep(PAUSE);
      adds.push(timeWorktreeAdd(repo, `plain-${round}`));
    }
  });

  const plain = { baseline: median(adds), of: "`git worktree add`" };
  const value = median(starts.slice(1));
  const rows = [
    compare("Move → agent running, 10,000 files", { value, ...plain, limit: 0.25 }),
    compare("The same, for a board's first agent", { value: starts[0], ...plain }),
  ];
  if (!peer) return rows;

  const theirs = await withKanban(aLargeRepo(), claude, async (kanban) => {
    const times: number[] = [];
    for (let round = 0; round <= ROUNDS; round++) {
      await sleep(PAUSE);
      times.push(await timeStart(() => kanban.startTask(`task-${round}`)));
    }
    return median(times.slice(1));
  });
  return [...rows, compare("Move → agent running, beside the peer", { value, baseline: theirs, of: "Cline Kanban" })];
};
