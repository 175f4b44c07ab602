import type { VNode } from "preact";
import type { Frame } from "../../src/model/messages";
import { type ProjectNeeds, type Proposal, type ScriptName, scriptNameSchema } from "../../src/model/project";
import { attempt } from "../announce";
import { Button, Icon, TextArea } from "../controls";
import { request } from "../host";
import { frame } from "../state";
import { type Draft, draftOf } from "../view";
import { scriptLabels, TrialView } from "./trial";
import "./offer.css";

type Offer = NonNullable<Frame["offer"]>;

const purposes: Record<ScriptName, string> = {
  setup: "Runs in each worktree",
  test: "Must pass before work lands",
  lint: "Agents may run it",
  run: "Run App starts it",
  teardown: "Runs before a worktree goes",
};

/** The proposal for the project, and then its trial. The board stays in use below it. */
export function ProjectOffer(): VNode | null {
  const { offer } = frame.value;
  if (!offer) return null;
  const { proposal, trial } = offer;
  const draft = draftOf("project");
  const isTrying = trial !== undefined && !trial.conclusion;
  const isEditable = !isTrying && !trial?.inForce;

  const accept = (): unknown => attempt(request({ kind: "answerProposal", accepted: needsOf(proposal, draft) }));
  const dismiss = (): void => {
    if (!isTrying) draft.discard();
    void attempt(request({ kind: "answerProposal" }));
  };

  return (
    <section class="offer" aria-label="Project set-up">
      <header>
        <Icon name="tools" />
        <h2>{headingOf(offer)}</h2>
        <div class="buttons">
          {isEditable && (
            <Button primary onClick={accept}>
              {trial ? "Try Again" : "Accept"}
            </Button>
          )}
          <Button onClick={dismiss}>{isTrying ? "Cancel" : isEditable ? "Not Now" : "Close"}</Button>
        </div>
      </header>
      {trial ? (
        <TrialView trial={trial} />
      ) : (
        <p class="muted">
          Accept tries these in a fresh worktree and saves them in the workspace settings. Agents may then run them, and
          use git on their own branch, without asking.
        </p>
      )}
      {isEditable && <Fields proposal={proposal} draft={draft} />}
      {isEditable &&
        proposal.problems.map((problem) => (
          <p key={problem} class="offer-problem">
            <Icon name="warning" />
            {problem}
          </p>
        ))}
    </section>
  );
}

function headingOf({ trial }: Offer): string {
  if (!trial) return "Get this project ready for agents?";
  if (!trial.conclusion) return "Trying the project in a fresh worktree";
  return trial.inForce ? "The project is set up" : "The project is not set up yet";
}

function Fields({ proposal, draft }: { proposal: Proposal; draft: Draft }): VNode {
  const field = (name: string, label: string, hint: string, detected: string): VNode => {
    const value = draft.texts[name] ?? detected;
    const rows = rowsFor(value);
    return (
      <TextArea
        key={name}
        code
        {...{ label, hint, value, rows }}
        placeholder="None"
        onInput={(text) => draft.set(name, text)}
      />
    );
  };
  return (
    <div class="offer-fields">
      {scriptNameSchema.options.map((name) => {
        const source = proposal.sources[name];
        return field(
          name,
          scriptLabels[name],
          `${purposes[name]}${source ? ` · from ${source}` : ""}`,
          proposal[name] ?? "",
        );
      })}
      {field("copyFiles", "Files to copy", "Ignored by git, one on each line", proposal.copyFiles.join("\n"))}
    </div>
  );
}

/** Enough for a long line to be read whole in the narrowest field. */
function rowsFor(text: string): number {
  const rows = text.split("\n").reduce((sum, line) => sum + Math.max(Math.ceil(line.length / 24), 1), 0);
  return Math.min(rows, 5);
}

/** Exactly what is on the screen, so that nothing runs that the person has not seen. */
function needsOf(proposal: Proposal, { texts }: Draft): ProjectNeeds {
  const scripts = scriptNameSchema.options.map((name) => [name, texts[name] ?? proposal[name] ?? ""]);
  const files = texts.copyFiles?.split("\n").map((line) => line.trim());
  return { ...Object.fromEntries(scripts), copyFiles: files?.filter(Boolean) ?? proposal.copyFiles };
}
