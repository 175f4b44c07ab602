import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Outcome, Run } from "../../src/model/run";
import type { Task } from "../../src/model/task";
import { ActionButton } from "../actions";
import { Chips } from "../board/facts";
import { Icon } from "../controls";
import { Elapsed } from "../elapsed";
import { exactDuration, moment } from "../format";
import { columnName } from "../state";
import { Output } from "./output";
import { marksOf } from "./staleness";
import "./runs.css";

const outcomes: Record<Outcome, { icon: string; label: string; tone?: string }> = {
  running: { icon: "loading~spin", label: "Running" },
  passed: { icon: "pass", label: "Passed", tone: "good" },
  failed: { icon: "error", label: "Failed", tone: "bad" },
  timedOut: { icon: "watch", label: "Timed out", tone: "bad" },
  cancelled: { icon: "circle-slash", label: "Cancelled" },
  skipped: { icon: "debug-step-over", label: "Skipped" },
  interrupted: { icon: "debug-disconnect", label: "Interrupted", tone: "warning" },
};

/** A landing checks nothing by itself, so it never reads "Passed". */
function lookOf({ outcome, hook, unchecked }: Run): (typeof outcomes)[Outcome] {
  if (outcome !== "passed" || hook?.type !== "land") return outcomes[outcome];
  return unchecked
    ? { icon: "warning", label: "Not checked", tone: "warning" }
    : { icon: "git-merge", label: "Finished" };
}

export function RunsTab({ task }: { task: Task }): VNode {
  if (task.runs.length === 0) return <p class="muted">No hook or gate has run for this task.</p>;
  return <RunList task={task} runs={task.runs.toReversed()} />;
}

export function RunList({ task, runs }: { task: Task; runs: readonly Run[] }): VNode {
  return (
    <ul class="runs">
      {runs.map((run) => (
        <RunView key={run.id} task={task} run={run} />
      ))}
    </ul>
  );
}

function RunView({ task, run }: { task: Task; run: Run }): VNode {
  const isRunning = run.outcome === "running";
  const [isOpen, setOpen] = useState(isRunning || task.error?.run === run.id);
  const { icon, label, tone } = lookOf(run);
  const button = (text: string, name: "cancelRun" | "rerun" | "sendRunToAgent"): VNode => (
    <ActionButton
      action={{ label: text, intent: { kind: "operation", name, argument: { task: task.identifier, run: run.id } } }}
    />
  );

  return (
    <li>
      <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary data-tone={tone}>
          <Icon name={icon} />
          <span class="run-name">
            <strong>{run.label}</strong>
            <span class="muted">
              {[`${columnName(run.source)} ${run.kind}`, label, run.summary].filter(Boolean).join(" · ")}
            </span>
          </span>
          <Chips labels={[]} badges={marksOf(run, task)} />
          <span class="muted" title={moment(run.startedAt)}>
            {isRunning ? (
              <Elapsed since={run.startedAt} />
            ) : (
              run.durationMs !== undefined && exactDuration(run.durationMs)
            )}
          </span>
        </summary>
        {isOpen && run.outcome !== "skipped" && <Output task={task.identifier} run={run} />}
        <div class="buttons">
          {isRunning && button("Cancel", "cancelRun")}
          {!isRunning && run.hook && button("Rerun", "rerun")}
          {!isRunning && run.outcome !== "skipped" && !run.needsSetUp && button("Send to Agent", "sendRunToAgent")}
        </div>
      </details>
    </li>
  );
}
