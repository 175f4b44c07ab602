import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { attempt } from "../announce";
import { command } from "../host";
import { frame } from "../state";

/** The switch and its limit. Autopilot takes only from a `ready` column, so a board without one has no switch. */
export function Autopilot(): VNode | null {
  const { autopilot, columns, readOnly } = frame.value;
  const [typed, setTyped] = useState<string>();
  const limit = typed ?? String(autopilot.limit);
  const isOn = autopilot.remaining !== undefined;
  if (!isOn && !columns.some(({ role }) => role === "ready")) return null;

  return (
    <div class="autopilot">
      <button
        type="button"
        role="switch"
        aria-checked={isOn}
        title="Keeps free slots filled with ready tasks"
        disabled={readOnly}
        onClick={() =>
          attempt(command("jidoka.setAutopilot", isOn ? { on: false } : { on: true, limit: Number(limit) }))
        }
      >
        <span class="switch" />
        Autopilot
      </button>
      {isOn ? (
        <span class="muted">for up to {autopilot.remaining} more</span>
      ) : (
        <label class="field muted">
          up to
          <input
            type="number"
            min={1}
            aria-label="Autopilot's task limit"
            value={limit}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          />
          tasks
        </label>
      )}
    </div>
  );
}
