import assert from "node:assert/strict";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { PublicTask } from "../../src/model/task";
import { aRepo, repoAt, until } from "../support";
import { length, seed, seededChoices } from "./chance";
import { type Machine, useMachine, type Window } from "./machine";

const columns = [
  { id: "todo", name: "Todo", role: "backlog" },
  { id: "work", name: "Work", role: "doing", autoSpawn: false, hooks: [{ type: "create-worktree" }] },
  { id: "review", name: "Review", role: "review", autoSpawn: false },
  { id: "done", name: "Done", role: "done", gates: [{ type: "land" }] },
];

const kills = length > 1 ? 1000 : 6;

/** Each gate forbids the files of one colour, unless there is a pardon. That file is ignored, so it never lands. */
const gatesAgainst = (colours: string[]) =>
  `## after_doing\n\n\`\`\`bash\n${colours.map((colour) => `test -e pardon || test -z "$(find . -name '${colour}-*')"`).join("\n")}\n\`\`\`\n`;

describe(`the base, under random edits, verdicts, moves, gates, commits, deletions and kills (seed ${seed})`, function () {
  this.timeout(50_000 * kills);
  let machine: Machine;
  useMachine(3, (started) => (machine = started), { columns });

  it("holds only files that were approved and passed the gates then in force, and no other file is lost", async () => {
    const { below, oneOf } = seededChoices();
    const repo = aRepo();
    let window: Window = await machine.open(repo.path);
    let forbidden = ["red"];
    repo.write({ ".git/info/exclude": ".stride.md\npardon\n", ".stride.md": gatesAgainst(forbidden) });

    const approved = new Set(["README.md"]);
    /** The files that each task's worktree was given. */
    const written = new Map<string, Set<string>>();
    const underWay = new Set<Promise<unknown>>();
    const worktreeOf = (task: PublicTask) => repoAt(task.worktreePath as string);
    const filesIn = (commit: string) => repo.git("ls-tree", "--name-only", commit).split("\n");
    /** Nobody waits for it, so the steps that follow fall into its gates and its landing. */
    const begin = (name: string, argument: object) => {
      const call = window.call(name, argument).catch(() => {});
      underWay.add(call);
      void call.then(() => underWay.delete(call));
      return call;
    };
    const calm = () => Promise.all(underWay);

    let known = new Set(["README.md"]);
    const counts = { steps: 0, landings: 0, deletions: 0, kills: 0, "in a landing": 0, "in a deletion": 0 };
    function assertBase() {
      const files = new Set(filesIn("main"));
      const news = [...files].filter((file) => !known.has(file) && !file.startsWith("base-"));
      const none = (found: string[], complaint: string) => assert.deepEqual(found, [], complaint);
      none(
        news.filter((file) => !approved.has(file)),
        "these landed unapproved",
      );
      none(
        news.filter((file) => forbidden.includes(file.split("-")[0])),
        "these passed no gate in force",
      );
      none(
        [...known].filter((file) => !files.has(file)),
        "these are gone from the base",
      );
      if (news.length > 0) counts.landings++;
      known = files;
    }

    async function assertNothingLost() {
      const tasks = await window.tasks();
      for (const [task, files] of written) {
        if (tasks.some(({ identifier }) => identifier === task)) continue;
        const newest = repo.git(
          "for-each-ref",
          "--sort=-refname",
          "--count=1",
          "--format=%(refname)",
          `refs/jidoka/saved/${task}/`,
        );
        const kept = [...filesIn("main"), ...(newest ? filesIn(newest) : [])];
        assert.deepEqual(
          [...files].filter((file) => !kept.includes(file)),
          [],
          `these went with ${task}`,
        );
        written.delete(task);
        counts.deletions++;
      }
    }

    /** A person who looks at the work and approves it. The next step waits until the board has the verdict. */
    async function approve(task: PublicTask) {
      const files = readdirSync(worktreeOf(task).path);
      let isOver = false;
      void begin("reviewTask", { task: task.identifier, verdict: "approved" }).then(() => (isOver = true));
      const isGiven = async () => {
        const { history } = (await window.tasks()).find(({ id }) => id === task.id);
        return history.some(({ text, at }) => text === "Approved." && at > task.updatedAt);
      };
      await until(async () => isOver || (await isGiven()));
      if (await isGiven()) for (const file of files) approved.add(file);
    }

    function edit(task: PublicTask, colour = oneOf(["red", "blue", ...Array(8).fill("green")])) {
      const file = `${colour}-${counts.steps}-${written.get(task.identifier)?.size ?? 0}`;
      worktreeOf(task).write({ [file]: "" });
      written.set(task.identifier, new Set(written.get(task.identifier)).add(file));
    }

    function mend(task: PublicTask) {
      for (const file of [...(written.get(task.identifier) ?? [])].filter((name) => /^(red|blue)-/.test(name))) {
        if (known.has(file)) continue;
        rmSync(join(worktreeOf(task).path, file), { force: true });
        written.get(task.identifier).delete(file);
      }
    }

    async function toReview(task: PublicTask) {
      edit(task);
      await begin("moveTask", { task: task.identifier, column: "review", override: true });
    }

    /** A person's delete. They write no more to that worktree, so the next step waits until the board has begun. */
    async function remove({ identifier, id }: PublicTask) {
      let isOver = false;
      void begin("deleteTask", { task: identifier }).then(() => (isOver = true));
      await until(async () => isOver || (await window.tasks()).every((task) => task.id !== id || task.discarding));
    }

    /** Every other time git dies with the window, as in a power cut, and the person removes the locks that it leaves. */
    async function kill(within: number) {
      await sleep(below(within));
      const tasks = await window.tasks();
      if (tasks.some(({ landing }) => landing)) counts["in a landing"]++;
      if (tasks.some(({ discarding }) => discarding)) counts["in a deletion"]++;
      const withGit = below(2) === 0;
      await window.kill({ withChildren: withGit });
      if (withGit) {
        const locks = readdirSync(join(repo.path, ".git"), { recursive: true }).filter((name) =>
          name.endsWith(".lock"),
        );
        for (const lock of locks) rmSync(join(repo.path, ".git", lock), { force: true });
      }
      counts.kills++;
      window = await machine.open(repo.path);
    }

    let landingMs = 0;
    const actions: Record<string, (task: PublicTask) => unknown> = {
      edit,
      mend,
      async goOn(task) {
        if (task.checking) return edit(task);
        if (task.column !== "review") return toReview(task);
        await approve(task);
        if (below(3) === 0) edit(task);
        if (below(3) === 0) await kill(landingMs);
        else if (below(2) === 0) await calm();
      },
      pardon: (task) => worktreeOf(task).write({ pardon: "" }),
      land: ({ identifier: task }) => void begin("landTask", { task }),
      retry: ({ identifier: task }) => void begin("retryTask", { task }),
      requestChanges: ({ identifier: task }) => begin("reviewTask", { task, verdict: "changes_requested" }),
      async remove(task) {
        await remove(task);
        await kill(landingMs / 4);
      },
      async changeGates() {
        await calm();
        assertBase();
        const mayForbidBlue = !forbidden.includes("blue") && ![...known].some((file) => file.startsWith("blue-"));
        forbidden = mayForbidBlue ? ["red", "blue"] : ["red"];
        repo.write({ ".stride.md": gatesAgainst(forbidden) });
      },
      commit() {
        const file = `base-${counts.steps}`;
        repo.write({ [file]: "" });
        try {
          repo.git("add", file);
          repo.git("commit", "--message", "Elsewhere", file);
        } catch {
          // A landing has the index.
        }
      },
      kill: () => kill(landingMs),
    };
    const weighted = [...Object.keys(actions), ...Array(9).fill("goOn"), "mend", "mend"];

    /** Tasks that are done are deleted on the way, with whatever was written to them after they had landed. */
    async function anOpenTask(): Promise<PublicTask> {
      const tasks = (await window.tasks()).filter(({ discarding }) => !discarding);
      for (const task of tasks.filter(({ archived }) => archived)) await remove(task);
      const ready = tasks.filter(({ archived, worktreePath }) => !archived && worktreePath && existsSync(worktreePath));
      if (ready.length >= 2) return oneOf(ready);
      const { id } = await window.call<PublicTask>("createTask", { title: "Work", column: "work", needsReview: true });
      return until(async () =>
        (await window.tasks()).find((task) => task.id === id && task.worktreePath && !task.arriving),
      );
    }

    const first = await anOpenTask();
    edit(first, "green");
    await begin("moveTask", { task: first.identifier, column: "review" });
    const start = Date.now();
    await approve(first);
    await calm();
    landingMs = 4 * Math.ceil((Date.now() - start) / 4);
    assertBase();
    assert.equal(counts.landings, 1, "work that is approved and passes lands");

    for (; counts.kills < kills; counts.steps++) {
      await actions[oneOf(weighted)](await anOpenTask());
      assertBase();
      await assertNothingLost();
    }
    await calm();
    assertBase();
    console.log(`      ${JSON.stringify(counts)}`);
  });
});
