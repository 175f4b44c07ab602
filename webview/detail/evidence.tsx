import type { VNode } from "preact";
import { criteriaOf } from "../../src/model/brief";
import type { Detail } from "../../src/model/messages";
import type { Report } from "../../src/model/review";
import type { Task } from "../../src/model/task";
import { Chips } from "../board/facts";
import { capitalize } from "../format";
import { Markdown } from "../markdown";
import { Changes } from "./changes";
import { FileLink } from "./links";
import { RunList } from "./runs";
import { Facts, Marked, Section } from "./section";
import { marksOf } from "./staleness";

const verdicts = { approved: "Approved", changes_requested: "Changes requested", rejected: "Rejected" };
const severityMarks = { critical: "bad", important: "warning", minor: "info" } as const;
const judgements = {
  met: { mark: "good", label: "Met" },
  unmet: { mark: "bad", label: "Not met" },
  unchecked: { mark: "pending", label: "Not checked" },
} as const;

/** All that a verdict rests on: the change, what its author says, the criteria, the reviewer's findings and the gates. */
export function EvidenceTab({ detail }: { detail: Detail }): VNode {
  const { task } = detail;
  const { completion, report, review } = task;
  const gates = new Map(
    task.runs.filter(({ kind }) => kind === "gate").map((run) => [`${run.source} ${run.label}`, run]),
  );
  return (
    <>
      <Changes detail={detail} />
      {completion && (
        <Section title="Summary">
          <Markdown text={[completion.summary, completion.notes].filter(Boolean).join("\n\n")} />
          <Facts
            rows={{
              "Completed by": completion.by === "person" ? "You" : completion.by,
              Complexity: capitalize(completion.actualComplexity ?? ""),
              "Time spent": completion.timeSpentMinutes !== undefined && `${completion.timeSpentMinutes} min`,
            }}
          />
        </Section>
      )}
      <Criteria task={task} />
      {report && (
        <Section title="Reviewer's report">
          <div class="buttons">
            <strong>{verdicts[report.verdict]}</strong>
            <Chips labels={[]} badges={marksOf(report, task)} />
          </div>
          <Markdown text={report.summary} />
          <Findings task={task.identifier} findings={report.findings} />
        </Section>
      )}
      <Section title="Gates">
        {task.landed?.unchecked && (
          <ul class="marked">
            <Marked mark="warning" label="Warning">
              This work landed with no check.
            </Marked>
          </ul>
        )}
        {gates.size > 0 ? <RunList task={task} runs={[...gates.values()]} /> : <p class="muted">No gate has run.</p>}
      </Section>
      {review && review.status !== "pending" && (
        <Section title="Your verdict">
          <div class="buttons">
            <strong>{verdicts[review.status]}</strong>
            <Chips labels={[]} badges={marksOf(review, task)} />
          </div>
          <Markdown text={review.notes ?? ""} />
          <ul class="marked">
            {review.fixed?.map((file) => (
              <Marked key={file} mark="info" label="Fixed" note="Changed by the agent's fix, after your approval">
                <FileLink task={task.identifier} file={file} />
              </Marked>
            ))}
          </ul>
        </Section>
      )}
    </>
  );
}

/** Each criterion with the reviewer's word on it. One that the reviewer passed over is shown as not checked. */
function Criteria({ task }: { task: Task }): VNode | null {
  const judged = new Map(task.report?.criteria.map((entry) => [entry.criterion, entry]));
  const criteria = [...new Set([...criteriaOf(task), ...judged.keys()])];
  if (criteria.length === 0) return null;
  return (
    <Section title="Acceptance criteria">
      <ul class="marked">
        {criteria.map((criterion) => {
          const entry = judged.get(criterion);
          return (
            <Marked
              key={criterion}
              {...judgements[entry ? (entry.met ? "met" : "unmet") : "unchecked"]}
              note={entry?.note}
            >
              {criterion}
            </Marked>
          );
        })}
      </ul>
    </Section>
  );
}

function Findings({ task, findings }: { task: string; findings: Report["findings"] }): VNode {
  return (
    <ul class="marked">
      {findings.map(({ severity, text, file, line }) => (
        <Marked
          key={`${file}:${line}:${text}`}
          mark={severityMarks[severity]}
          label={capitalize(severity)}
          note={file && <FileLink task={task} file={file} line={line ?? undefined} />}
        >
          {text}
        </Marked>
      ))}
    </ul>
  );
}
