import type { VNode } from "preact";
import type { ScriptName, Trial, TrialStep } from "../../src/model/project";
import { Icon } from "../controls";
import { Elapsed } from "../elapsed";
import { exactDuration } from "../format";

export const scriptLabels: Record<ScriptName, string> = {
  setup: "Set-up",
  test: "Tests",
  lint: "Lint",
  run: "App",
  teardown: "Teardown",
};

/** What has passed, and how long it took. */
export function TrialView({ trial: { steps, conclusion } }: { trial: Trial }): VNode {
  return (
    <>
      <div class="trial-steps">
        {steps.map((step) => (
          <StepView key={step.name} step={step} />
        ))}
      </div>
      <p role="status">{conclusion?.join(" ")}</p>
    </>
  );
}

function StepView({ step: { name, outcome, summary, startedAt, durationMs, output } }: { step: TrialStep }): VNode {
  const isRunning = outcome === "running";
  const [icon, tone] = isRunning ? ["loading~spin"] : outcome === "passed" ? ["pass", "good"] : ["error", "bad"];
  return (
    <details open={tone === "bad"}>
      <summary data-tone={tone}>
        <Icon name={icon} />
        <strong>{scriptLabels[name]}</strong>
        <span class="muted">
          {isRunning ? <Elapsed since={startedAt} /> : `${summary ?? outcome} · ${exactDuration(durationMs ?? 0)}`}
        </span>
      </summary>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it. */}
      <pre class="output" tabIndex={0}>
        <span>{output.trim() || "No output."}</span>
      </pre>
    </details>
  );
}
