import fc from "fast-check";
import { findTask } from "../../../src/model/board";
import type { Runtime } from "../../../src/runtime/api";
import { columns, columnsWith, configOf } from "../../support/scenario";
import type { Repository } from "./repository";

export const mostSlots = 3;
const sound = { type: "play-sound" };
const land = { type: "land" };
const errand = { type: "agent", prompt: "Check it." };

export const setups = fc.record({
  slots: fc.integer({ min: 1, max: mostSlots }),
  agent: fc.constantFrom("claude", "codex"),
  planApproval: fc.constantFrom("auto", "ask"),
  isPipeline: fc.boolean(),
  yieldSeconds: fc.constantFrom(0, 0.001, 3600),
  lands: fc.constantFrom("on request", "as a gate", "as a hook"),
  session: fc.constantFrom(undefined, undefined, "fresh", "separate"),
  gate: fc.constantFrom("Check it.", "Check it well."),
});
export type Setup = typeof setups extends fc.Arbitrary<infer Value> ? Value : never;

export function configWith({ slots, agent, planApproval, isPipeline, yieldSeconds, lands, gate, session }: Setup) {
  const hooks = isPipeline ? [sound, { type: "execute-ai" }, { type: "move-task" }] : [sound, errand];
  return configOf({
    columns: columnsWith({
      build: { hooks },
      check: { agent, session, hooks: lands === "as a hook" ? [land] : [] },
      done: { gates: lands === "as a gate" ? [land] : [] },
    }),
    land: { message: "{{identifier}}" },
    gates: {
      before_doing: [sound],
      after_doing: [{ ...errand, prompt: gate }],
      after_review: [sound, errand],
      after_goal: [errand],
    },
    agent: { maxConcurrentSessions: slots, planApproval, yieldSeconds },
    worktree: { keepSpare: false },
  });
}

/** What the actions act on, and what they leave for the invariants to go by. */
export interface Stage {
  world: Repository;
  runtime: Runtime;
  reload(): Promise<void>;
  /** The messages that the board has acknowledged. */
  sent: { task: string; text: string }[];
  /** Tasks for which the person has done this at some time. */
  approved: Set<string>;
  discarded: Set<string>;
  rerun: Set<string>;
  /** The files that were there when their task was approved, or that were written to fix its landing. */
  covered: Set<string>;
}

export interface Action {
  /** How many turns of the event loop pass before the next. */
  turns: number;
  play(stage: Stage): unknown;
}

function action<Fields extends object>(
  weight: number,
  name: string,
  fields: { [Key in keyof Fields]: fc.Arbitrary<Fields[Key]> },
  play: (stage: Stage, fields: Fields) => unknown,
) {
  const arbitrary = fc.tuple(fc.record<Fields>(fields), fc.oneof(fc.nat(2), fc.nat(25))).map(([values, turns]) => ({
    turns,
    play: (stage: Stage) => play(stage, values as Fields),
    [fc.toStringMethod]: () => `${name} ${JSON.stringify(values)} +${turns}`,
  }));
  return { weight, arbitrary };
}

const task = fc.constantFrom("W1", "D1", "W2", "W3");
const some = fc.nat(5);
const rarely = fc.constantFrom(true, false, false, false);
const column = fc.constantFrom(...columns.map(({ id }) => id), "build", "plan", "check");
const verdict = fc.constantFrom("approved", "changes_requested", "rejected");
const pick = <Item>(items: Iterable<Item>, index: number) => [...items].at(index % [...items].length);
const runsOf = ({ runtime }: Stage, identifier: string) => findTask(runtime.board, identifier)?.runs ?? [];
let texts = 0;

const ofThePerson = [
  action(10, "move", { task: fc.oneof(task, task, task, fc.constant("G1")), column }, (stage, move) => {
    if (move.column === "done") stage.approved.add(move.task);
    return stage.runtime.operations.moveTask(move);
  }),
  action(3, "close a part", { task: fc.constantFrom("W2", "W3") }, ({ runtime }, { task }) =>
    runtime.operations.moveTask({ task, column: "done" }),
  ),
  action(4, "send", { task }, async ({ runtime, sent }, { task }) => {
    const text = `<message ${++texts}>`;
    await runtime.operations.sendMessage({ task, text });
    sent.push({ task, text });
  }),
  action(4, "review", { some, verdict }, (stage, { some, verdict }) => {
    const task =
      pick(
        stage.runtime.board.tasks.filter(({ built, archived }) => built && !archived),
        some,
      )?.identifier ?? "W1";
    if (verdict !== "changes_requested") stage[verdict === "approved" ? "approved" : "discarded"].add(task);
    return stage.runtime.operations.reviewTask({ task, verdict });
  }),
  action(3, "land", { task }, ({ runtime }, { task }) => runtime.operations.landTask({ task })),
  action(2, "take back", { some }, ({ runtime }, { some }) => {
    const task =
      pick(
        runtime.board.tasks.filter(({ landing }) => landing),
        some,
      )?.identifier ?? "W1";
    return runtime.operations.reviewTask({ task, verdict: "changes_requested" });
  }),
  action(3, "deliver", { task }, (stage, { task }) => {
    stage.approved.add(task);
    return stage.runtime.operations.deliverTask({ task, column: "done", delivery: "land" });
  }),
  action(
    1,
    "delete",
    { task, isMeant: rarely },
    ({ runtime, discarded }, { task, isMeant }) =>
      isMeant && discarded.add(task) && runtime.operations.deleteTask({ task }),
  ),
  action(2, "answer plan", { some, approve: fc.boolean() }, ({ runtime }, { some, approve }) => {
    const task =
      pick(
        runtime.board.tasks.filter(({ plan }) => plan?.status === "proposed"),
        some,
      )?.identifier ?? "W1";
    return runtime.operations.answerPlan({ task, approve });
  }),
  action(1, "autopilot", { on: fc.boolean() }, ({ runtime }, { on }) =>
    runtime.operations.setAutopilot({ on, limit: 3 }),
  ),
  action(1, "cancel", { task }, (stage, { task }) => {
    const run = runsOf(stage, task).findLast(({ outcome }) => outcome === "running")?.id ?? "";
    return stage.runtime.operations.cancelRun({ task, run });
  }),
  action(1, "rerun", { task, some }, (stage, { task, some }) => {
    const run = pick(
      runsOf(stage, task).filter(({ kind }) => kind === "hook"),
      some,
    )?.id;
    return run && stage.rerun.add(task) && stage.runtime.operations.rerun({ task, run });
  }),
  action(3, "retry", { some }, ({ runtime }, { some }) =>
    runtime.operations.retryTask({
      task:
        pick(
          runtime.board.tasks.filter(({ error }) => error),
          some,
        )?.identifier ?? "W1",
    }),
  ),
  ...(
    ["suspendSession", "resumeSession", "restartSession", "dismissError", "completeTask", "claimNextTask"] as const
  ).map((name) => action(1, name, { task }, ({ runtime }, argument) => runtime.operations[name](argument))),
];

const ofTheWorld = [
  action(30, "hook ends", { some, passes: fc.constantFrom(true, true, true, false) }, ({ world }, { some, passes }) =>
    world.playing.splice(some % world.playing.length, 1)[0]?.settle(passes),
  ),
  action(8, "turn ends", { some }, ({ world }, { some }) => world.endTurn(pick(world.alive.keys(), some) ?? "")),
  action(7, "agent completes", { some, endsTurn: fc.nat(3).map(Boolean) }, async ({ world, runtime }, it) => {
    const [process = "", { task = "W1" } = {}] = pick(world.alive, it.some) ?? [];
    await runtime.agentOperations.requestCompletion(task, {});
    if (it.endsTurn) world.endTurn(process);
  }),
  action(6, "file is written", { task }, ({ world, runtime, covered }, { task }) => {
    const file = `file-${++texts}`;
    if (findTask(runtime.board, task)?.mending) covered.add(file);
    world.write(task, file);
  }),
  action(2, "base conflicts", { task }, ({ world }, { task }) => world.conflicting.add(task)),
  action(2, "draft", { some, isTyped: fc.boolean() }, ({ world }, { some, isTyped }) =>
    world.setDraft(pick(world.alive.keys(), some) ?? "", isTyped),
  ),
  action(1, "token marks done", { task: fc.oneof(task, fc.constant("G1")) }, ({ runtime }, { task }) =>
    runtime.agentOperations.markDone(task),
  ),
  action(1, "agent exits", { some, code: fc.nat(1) }, ({ world }, { some, code }) =>
    world.exit(pick(world.alive.keys(), some) ?? "", code),
  ),
  action(1, "faults", { launchesFail: rarely, diskIsFull: rarely }, ({ world }, faults) =>
    Object.assign(world, faults),
  ),
  action(1, "configure", { setup: setups }, ({ runtime }, { setup }) => runtime.configure(configWith(setup))),
];

/** Nothing waits for a command, which may be refused. A reload is waited for. */
export const actions: fc.Arbitrary<Action> = fc.oneof(
  ...[...ofThePerson, ...ofTheWorld].map(({ weight, arbitrary }) => ({
    weight,
    arbitrary: arbitrary.map((one) => ({
      ...one,
      play: (stage: Stage) => void Promise.resolve(one.play(stage)).catch((error) => stage.world.hears(String(error))),
    })),
  })),
  action(2, "reload", {}, (stage) => stage.reload()),
);
