import assert from "node:assert/strict";
import fc from "fast-check";
import { appSignalled, recoverApps, startApp, stopApp } from "../../../src/engine/app";
import { haltTask } from "../../../src/engine/tasks/remove";
import { appProcess } from "../../../src/model/app";
import { Refusal } from "../../../src/model/refusal";
import { aBoard } from "../../support/scenario";

describe("a task's app, under random commands, signals, moves and reloads", () => {
  const kinds = ["start", "stop", "serve", "lose", "exit", "finish", "reopen", "delete", "reload", "crash"] as const;
  const action = fc.record({ kind: fc.constantFrom(...kinds), task: fc.constantFrom("W1", "W2"), which: fc.nat(3) });

  it("is never left running unknown or beyond its card, and shows only its own address", () => {
    const property = fc.property(fc.array(action, { maxLength: 40, size: "max" }), (actions) => {
      const board = aBoard().add("todo", "todo");
      const started: string[] = [];
      const alive = new Set<string>();
      const askedToStop = new Set<string>();
      const processes = () => board.board.tasks.flatMap((task) => appProcess(task) ?? []);

      for (const { kind, task, which } of actions) {
        // A signal may come from a process that has been replaced since.
        const process = started.at(-1 - which) ?? "";
        const say = (signal) => board.do(appSignalled, { process, signal });
        const reload = () => board.do(recoverApps, { expected: processes(), alive: [...alive] });
        const steps = {
          start: () => board.do(startApp, { task }),
          stop: () => board.do(stopApp, { task }),
          serve: () => say({ type: "serving", url: `http://${process}` }),
          lose: () => say({ type: "serving" }),
          exit: () => [alive.delete(process), say({ type: "exited", code: 1, stopped: askedToStop.has(process) })],
          finish: () => board.move(task, "done"),
          reopen: () => board.move(task, "todo"),
          delete: () => board.do(haltTask, { task, fate: "deleted" }),
          reload: () => [askedToStop.clear(), reload()],
          crash: () => [alive.clear(), reload()],
        };
        try {
          steps[kind]();
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
        }
        for (const effect of board.effects) {
          if (effect.type === "startApp") started.push([...alive.add(effect.process)].at(-1));
          if (effect.type === "stopApp") askedToStop.add(effect.process);
        }

        assert.deepEqual(processes().sort(), [...alive].sort());
        for (const { app, archived, discarding } of board.board.tasks) {
          if (app?.state === "serving") assert.equal(app.url, `http://${app.process}`);
          if (app?.state === "stopping") assert.ok(askedToStop.has(app.process));
          else if (archived || discarding) assert.equal(app, undefined);
        }
      }
    });
    fc.assert(property, { seed: 11, numRuns: 150 });
  });
});
