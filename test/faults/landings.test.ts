import assert from "node:assert/strict";
import { existsSync, rmSync } from "node:fs";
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

/** Each gate forbids the files of one colour. */
const gatesAgainst = (colours: string[]) =>
  `## after_doing\n\n\`\`\`bash\n${colours.map((colour) => `test -z "$(find . -name '${colour}-*')"`).join("\n")}\n\`\`\`\n`;

describe(`the base, under random edits, verdicts, moves, gates, commits and kills (seed ${seed})`, function () {
  this.timeout(300_000 * length);
  let machine: Machine;
  useMachine(3, (started) => (machine = started), { columns });

  it("holds only files that were approved, and that passed the gates then in force", async () => {
    const { below, oneOf } = seededChoices();
    const repo = aRepo();
    let window: Window = await machine.open(repo.path);
    let forbidden = ["red"];
    repo.write({ ".git/info/exclude": ".stride.md\n", ".stride.md": gatesAgainst(forbidden) });

    const approved = new Set(["README.md"]);
    const underWay = new Set<Promise<unknown>>();
    const filesOf = (task: PublicTask) => {
      const names = repoAt(task.worktreePath as string).git("ls-files", "--cached", "--others", "--exclude-standard");
      return names.split("\n");
    };
    /** Nobody waits for it, so the steps that follow fall into its gates and its landing. */
    const begin = (name: string, argument: object) => {
      const call = window.call(name, argument).catch(() => {});
      underWay.add(call);
      void call.then(() => underWay.delete(call));
      return call;
    };
    const calm = () => Promise.all(underWay);

    let known = ["README.md"];
    const counts = { landings: 0, kills: 0 };
    function assertBase() {
      const files = repo.git("ls-tree", "--name-only", "main").split("\n");
      const news = files.filter((file) => !known.includes(file) && !file.startsWith("base-"));
      assert.deepEqual(
        news.filter((file) => !approved.has(file)),
        [],
        "these landed unapproved",
      );
      assert.deepEqual(
        news.filter((file) => forbidden.includes(file.split("-")[0])),
        [],
        "these passed no gate in force",
      );
      assert.deepEqual(
        known.filter((file) => !files.includes(file)),
        [],
        "these are gone from the base",
      );
      if (news.length > 0) counts.landings++;
      known = files;
    }

    /** A person who looks at the work and approves it. The next step waits until the board has the verdict. */
    async function approve(task: PublicTask) {
      const files = filesOf(task);
      let isOver = false;
      void begin("reviewTask", { task: task.identifier, verdict: "approved" }).then(() => (isOver = true));
      const verdicts = ({ history }: PublicTask) => history.filter(({ text }) => text === "Approved.").length;
      const isGiven = async () => verdicts((await window.tasks()).find(({ id }) => id === task.id)) > verdicts(task);
      await until(async () => isOver || (await isGiven()));
      if (await isGiven()) for (const file of files) approved.add(file);
    }

    const edit = (task: PublicTask, step: number) =>
      repoAt(task.worktreePath as string).write({
        [`${oneOf(["red", "blue", ...Array(8).fill("green")])}-${step}`]: "",
      });
    const actions: Record<string, (task: PublicTask, step: number) => unknown> = {
      edit,
      async goOn(task, step) {
        if (task.checking) return edit(task, step);
        if (task.column === "review") return approve(task).then(() => below(2) && edit(task, step));
        edit(task, step);
        await begin("moveTask", { task: task.identifier, column: "review", override: true });
      },
      mend(task) {
        for (const file of filesOf(task).filter((name) => /^(red|blue)-/.test(name) && !known.includes(name))) {
          rmSync(join(task.worktreePath as string, file), { force: true });
        }
      },
      land: ({ identifier: task }) => void begin("landTask", { task }),
      retry: ({ identifier: task }) => void begin("retryTask", { task }),
      requestChanges: ({ identifier: task }) => begin("reviewTask", { task, verdict: "changes_requested" }),
      async changeGates() {
        await calm();
        assertBase();
        forbidden =
          forbidden.includes("blue") || known.some((file) => file.startsWith("blue-")) ? ["red"] : ["red", "blue"];
        repo.write({ ".stride.md": gatesAgainst(forbidden) });
      },
      commit(_task, step) {
        repo.write({ [`base-${step}`]: "" });
        try {
          repo.git("add", `base-${step}`);
          repo.git("commit", "--message", "Elsewhere", `base-${step}`);
        } catch {
          // A landing has the index.
        }
      },
      async kill() {
        await sleep(below(600));
        await window.kill();
        counts.kills++;
        window = await machine.open(repo.path);
      },
      calm,
    };
    const weighted = [...Object.keys(actions), "goOn", "goOn", "goOn", "goOn", "mend", "calm"];

    async function anOpenTask(): Promise<PublicTask> {
      const open = (await window.tasks()).filter(({ archived }) => !archived);
      const ready = open.filter(({ worktreePath }) => worktreePath && existsSync(worktreePath));
      if (ready.length >= 2) return oneOf(ready);
      const { id } = await window.call<PublicTask>("createTask", { title: "Work", column: "work", needsReview: true });
      return until(async () =>
        (await window.tasks()).find((task) => task.id === id && task.worktreePath && !task.arriving),
      );
    }

    const first = await anOpenTask();
    repoAt(first.worktreePath as string).write({ green: "" });
    await begin("moveTask", { task: first.identifier, column: "review" });
    await approve(first);
    await calm();
    assertBase();
    assert.equal(counts.landings, 1, "work that is approved and passes lands");

    for (let step = 0; step < 60 * length; step++) {
      await actions[oneOf(weighted)](await anOpenTask(), step);
      assertBase();
    }
    await calm();
    assertBase();
    console.log(`      ${counts.landings} landings, ${counts.kills} kills`);
  });
});
