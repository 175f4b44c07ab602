import { computed } from "@preact/signals";
import type { VNode } from "preact";
import { Announcements } from "./announce";
import { Archive } from "./board/archive";
import { Columns } from "./board/columns";
import { Welcome } from "./board/welcome";
import { DetailView } from "./detail/detail";
import { TaskForm } from "./form/form";
import { ProjectOffer } from "./project/offer";
import { cards, detail, frame } from "./state";
import { Banners } from "./toolbar/banners";
import { KeysHelp } from "./toolbar/keys-help";
import { Toolbar } from "./toolbar/toolbar";
import { dialog, open } from "./view";

const isLoaded = computed(() => frame.value !== undefined);
const isEmpty = computed(() => cards.value.size === 0);

export function App(): VNode | null {
  if (!isLoaded.value) return null;
  return (
    <>
      <div class="board">
        <Toolbar />
        <Banners />
        <ProjectOffer />
        <div class="board-body">
          <Columns />
          {isEmpty.value && <Welcome />}
        </div>
      </div>
      <OpenTask />
      <OpenDialog />
      <Announcements />
    </>
  );
}

function OpenTask(): VNode | null {
  const shown = open.value === undefined ? null : detail.value;
  const card = shown && cards.value.get(shown.task.identifier);
  return shown && card ? <DetailView key={card.identifier} card={card} detail={shown} /> : null;
}

function OpenDialog(): VNode | null {
  const shown = dialog.value;
  if (!shown) return null;
  if (shown.kind !== "form") return shown.kind === "archive" ? <Archive /> : <KeysHelp />;
  if (!shown.task) return <TaskForm column={shown.column} />;
  return detail.value?.task.identifier === shown.task ? <TaskForm key={shown.task} detail={detail.value} /> : null;
}
