import { useComputed } from "@preact/signals";
import type { VNode } from "preact";
import type { Action, Card, Status } from "../../src/model/messages";
import { act, isDisabled, menuContext, openMenu } from "../actions";
import { attempt } from "../announce";
import { IconButton } from "../controls";
import { dragCard } from "../drag/card";
import { carried, refused } from "../drag/carry";
import { usageParts } from "../format";
import { command } from "../host";
import { focused, open, reveal } from "../view";
import { Branch, ChangeCounts, Chips, Identity, Progress } from "./facts";
import { StatusView } from "./status";
import "./card.css";

const shownLabels = 4;

export function hasTerminal({ agentState }: Card): boolean {
  return ["starting", "working", "waiting", "idle"].includes(agentState);
}

/** A card at rest keeps Resume, an operation, to its details: most cards of a full board are suspended. */
function buttonsOf({ turn, actions = [] }: Status): Action[] {
  return turn === "person" ? actions : actions.filter(({ intent }) => intent.kind === "command");
}

/** It reads the board's signals through `useComputed`, so it is drawn again only when its own card or marks change. */
export function CardView({ card, isTabStop }: { card: Card; isTabStop: boolean }): VNode {
  const { identifier: task, title, status, labels, branch, changes, progress } = card;
  const marks = useComputed(() =>
    Object.entries({ open, carried, refused })
      .flatMap(([mark, which]) => (which.value === task ? [mark] : []))
      .join(" "),
  );
  const buttonTabIndex = useComputed(() => (focused.value === task ? 0 : -1)).value;
  const usage = usageParts(card.usage);
  const actions = status ? buttonsOf(status) : [];
  const moreLabels = labels.length > shownLabels ? [`+${labels.length - shownLabels}`] : [];

  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the board handles the keys of all its cards.
    <article
      class={`card ${marks.value}`}
      data-task={task}
      data-turn={status?.failed ? "failed" : status?.turn}
      data-vscode-context={menuContext(card)}
      aria-label={[task, title, status?.label].filter(Boolean).join(", ")}
      tabIndex={isTabStop ? 0 : -1}
      onFocusIn={() => {
        focused.value = task;
      }}
      onPointerDown={(event) => dragCard(event, event.currentTarget, task)}
      onClick={({ target }) => (target as Element).closest("button") || reveal({ task })}
    >
      <header>
        <Identity card={card} />
        <span class="card-agent">{card.agent}</span>
        <span class="card-tools">
          {hasTerminal(card) && (
            <IconButton
              icon="terminal"
              label="Open Terminal"
              tabIndex={buttonTabIndex}
              onClick={() => attempt(command("jidoka.openTerminal", { task }))}
            />
          )}
          <IconButton icon="ellipsis" label="More Actions" tabIndex={buttonTabIndex} onClick={openMenu} />
        </span>
      </header>
      <h3 dir="auto">{title}</h3>
      <Chips labels={[...labels.slice(0, shownLabels), ...moreLabels]} badges={card.badges} />
      {progress && <Progress {...progress} />}
      {status && (
        <StatusView status={status}>
          {actions.length > 0 && (
            <div class="buttons">
              {actions.map((action) => (
                <button
                  key={action.label}
                  type="button"
                  class="card-button"
                  tabIndex={buttonTabIndex}
                  disabled={isDisabled(action)}
                  onClick={() => act(action.intent)}
                >
                  {action.label}
                </button>
              ))}
            </div>
          )}
        </StatusView>
      )}
      {(branch || usage.length > 0) && (
        <footer>
          {branch && <Branch name={branch} />}
          {changes && <ChangeCounts {...changes} />}
          {usage.length > 0 && (
            <span class="usage" title={usage.join(", ")}>
              {usage[0]}
            </span>
          )}
        </footer>
      )}
    </article>
  );
}
