import type { VNode } from "preact";
import type { Badge, Card } from "../../src/model/messages";
import { act } from "../actions";
import { Icon } from "../controls";
import { capitalize, plural } from "../format";

const typeIcons = { work: undefined, defect: "bug", goal: "milestone" };
const priorityIcons = { critical: "flame", high: "arrow-up", medium: undefined, low: "arrow-down" };

/** The identifier, with the type and the priority where they are not the usual ones. */
export function Identity({ card: { identifier, type, priority } }: { card: Card }): VNode {
  const typeIcon = typeIcons[type];
  const priorityIcon = priorityIcons[priority];
  return (
    <>
      {typeIcon && <Icon name={typeIcon} label={capitalize(type)} />}
      <span class="identifier">{identifier}</span>
      {priorityIcon && (
        <span class="priority" data-priority={priority} title={`${capitalize(priority)} priority`}>
          <Icon name={priorityIcon} />
          {capitalize(priority)}
        </span>
      )}
    </>
  );
}

export function Chips({ labels, badges }: { labels: readonly string[]; badges: readonly Badge[] }): VNode | null {
  if (labels.length + badges.length === 0) return null;
  return (
    <div class="chips">
      {badges.map((badge) => (
        <BadgeView key={badge.title} {...badge} />
      ))}
      {labels.map((label) => (
        <span key={label} class="chip label" title={label}>
          <span>{label}</span>
        </span>
      ))}
    </div>
  );
}

function BadgeView({ icon, text, title, tone, intent }: Badge): VNode {
  const Chip = intent ? "button" : "span";
  return (
    <Chip class="chip" data-tone={tone} title={title} onClick={intent && (() => act(intent))}>
      <Icon name={icon} />
      <span>{text}</span>
    </Chip>
  );
}

export function Progress({ done, total }: { done: number; total: number }): VNode {
  return (
    <div class="progress">
      <progress value={done} max={total} aria-label="Tasks done" />
      {done} of {total} done
    </div>
  );
}

export function ChangeCounts({ files, added, removed }: NonNullable<Card["changes"]>): VNode {
  return (
    <span
      class="changes"
      title={`${plural(files, "file")} changed, ${plural(added, "line")} added, ${removed} removed`}
    >
      {plural(files, "file")} <span class="added">+{added}</span> <span class="removed">−{removed}</span>
    </span>
  );
}

export function Branch({ name }: { name: string }): VNode {
  return (
    <span class="branch" title={name}>
      <Icon name="git-branch" />
      <span>{name}</span>
    </span>
  );
}
