import { useComputed } from "@preact/signals";
import type { VNode } from "preact";
import { Icon, IconButton } from "../controls";
import { carried, target } from "../drag/carry";
import { cards, frame } from "../state";
import { isFiltering } from "../toolbar/filter";
import { dialog } from "../view";
import { ColumnGear, dragColumn } from "../workflow";
import { CardList } from "./card-list";
import { Forecast } from "./forecast";
import type { Lane } from "./lanes";

const roleIcons = { backlog: "inbox", ready: "checklist", doing: "tools", review: "eye", done: "pass" };

export function ColumnView({ lane }: { lane: Lane }): VNode {
  const { column, total } = lane;
  const { id, name, role } = column;
  const incoming = useComputed(() => {
    const task = target.value?.column === id ? carried.value : undefined;
    return task && cards.value.get(task)?.column !== id ? task : undefined;
  }).value;
  const takesNew = role !== undefined && role !== "done" && !frame.value.readOnly;

  return (
    <section
      class={`column${incoming ? " targeted" : ""}${total === 0 ? " empty" : ""}`}
      data-column={id}
      data-color={column.color}
      data-role={role ?? "missing"}
      aria-label={name}
    >
      <header onPointerDown={(event) => role && dragColumn(event, id)}>
        <Icon name={column.icon || (role ? roleIcons[role] : "warning")} />
        <h2 class="column-name" title={column.description ? `${name}: ${column.description}` : name}>
          {name}
        </h2>
        <Count lane={lane} />
        <span class="column-tools">
          {takesNew && (
            <IconButton
              icon="add"
              label={`Add a task to ${name}`}
              onClick={() => {
                dialog.value = { kind: "form", column: id };
              }}
            />
          )}
          {column.role && <ColumnGear column={column} />}
        </span>
      </header>
      {!role && <p class="column-note">This column is no longer in the settings. Move its cards to one that is.</p>}
      <CardList lane={lane} />
      {incoming && <Forecast task={incoming} column={id} />}
      {role === "done" && total > 0 && (
        <button
          type="button"
          class="archive-button"
          onClick={() => {
            dialog.value = { kind: "archive" };
          }}
        >
          <Icon name="archive" /> Open Archive
        </button>
      )}
    </section>
  );
}

function Count({ lane: { column, cards: shown, total } }: { lane: Lane }): VNode {
  const limit = column.wipLimit;
  if (isFiltering.value) return <span class="count">{`${shown.length} of ${total}`}</span>;
  if (!limit) return <span class="count">{total}</span>;
  return (
    <span class={total >= limit ? "count full" : "count"} title={`${total} of at most ${limit} cards`}>
      {`${total} / ${limit}`}
    </span>
  );
}
