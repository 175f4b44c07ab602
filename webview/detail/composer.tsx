import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Tab } from "../../src/model/messages";
import type { Verdict } from "../../src/model/review";
import type { Task } from "../../src/model/task";
import { attempt } from "../announce";
import { Button, Icon, IconButton, TextArea } from "../controls";
import { command, operate } from "../host";
import { frame } from "../state";
import { draftOf } from "../view";

interface Choice {
  label: string;
  primary?: boolean;
  /** Set on the one choice that is about the text. Ctrl+Enter takes it. */
  needsText?: boolean;
  send(text: string): Promise<unknown>;
}

/** The one text box of the detail view. Beside a plan or the evidence it takes the notes of a decision. */
function purposeOf(
  { identifier: task, plan, review, column, comments }: Task,
  tab: Tab,
): { label: string; choices: Choice[] } {
  if (tab === "plan" && plan?.status === "proposed") {
    return {
      label: "What to change in the plan",
      choices: [
        { label: "Revise", needsText: true, send: (notes) => operate("answerPlan", { task, approve: false, notes }) },
        {
          label: "Approve",
          primary: true,
          send: (notes) => operate("answerPlan", { task, approve: true, notes: notes || undefined }),
        },
      ],
    };
  }
  const isInReview = frame.value.columns.some(({ id, role }) => id === column && role === "review");
  if (tab === "evidence" && (review?.status === "pending" || isInReview)) {
    const giving = (verdict: Verdict) => (notes: string) =>
      command("jidoka.reviewTask", { task, verdict, notes }).then((reviewed) => reviewed !== undefined);
    return {
      label: "Review notes",
      choices: [
        { label: "Reject", send: giving("rejected") },
        { label: "Request Changes", needsText: !comments?.length, send: giving("changes_requested") },
        { label: "Approve", primary: true, send: giving("approved") },
      ],
    };
  }
  return {
    label: "Message to the agent",
    choices: [
      { label: "Send", primary: true, needsText: true, send: (text) => operate("sendMessage", { task, text }) },
    ],
  };
}

export function Composer({ task, tab }: { task: Task; tab: Tab }): VNode {
  const { label, choices } = purposeOf(task, tab);
  const key = `${label} ${task.identifier}`;
  const draft = draftOf(key);
  const text = draft.texts.text ?? "";
  const byKey = choices.find(({ needsText }) => needsText !== undefined);
  const isMessage = choices.length === 1;
  const [sending, setSending] = useState<string>();
  const isOff = ({ needsText }: Choice): boolean =>
    frame.value.readOnly || sending === label || (needsText === true && text.trim() === "");

  async function choose(choice: Choice | undefined): Promise<void> {
    if (!choice || isOff(choice)) return;
    // A verdict is answered only after its gates, and by then the box may hold something else.
    setSending(label);
    draft.discard();
    const sent = choice.send(text);
    // A verdict whose question was dismissed resolves with false.
    if (!(await attempt(sent)) || (await sent) === false) {
      draft.set("text", [text, draftOf(key).texts.text].filter(Boolean).join("\n"));
    }
    setSending(undefined);
  }

  return (
    <footer class="composer">
      <Queue task={task} />
      <TextArea
        key={label}
        label={label}
        hideLabel
        placeholder={label}
        rows={1}
        submitsOnEnter={isMessage}
        value={text}
        onInput={(typed) => draft.set("text", typed)}
        onSubmit={() => choose(byKey)}
      />
      <div class="buttons">
        {choices.map((choice) => (
          <Button key={choice.label} primary={choice.primary} disabled={isOff(choice)} onClick={() => choose(choice)}>
            {choice.label}
          </Button>
        ))}
      </div>
    </footer>
  );
}

function Queue({ task: { identifier: task, messages } }: { task: Task }): VNode | null {
  if (messages.length === 0) return null;
  return (
    <section class="queue" aria-label="Queued messages">
      <p class="muted">Queued until the agent can take it</p>
      <ol class="marked">
        {messages.map(({ id, text }) => (
          <li key={id}>
            <Icon name="mail" />
            <span class="queued-text">{text}</span>
            <IconButton
              icon="close"
              label="Withdraw"
              onClick={() => attempt(operate("withdrawMessage", { task, message: id }))}
            />
          </li>
        ))}
      </ol>
    </section>
  );
}
