import { batch, computed, effect, signal } from "@preact/signals";
import { panelStateSchema, type Reveal, type Tab, type View } from "../src/model/messages";
import { host } from "./host";
import { frame } from "./state";

const saved = panelStateSchema.safeParse(host.getState()).data;

/** The task whose detail view is open. */
export const open = signal(saved?.open);
/** Unset until the person picks one: the detail view starts on the tab that matters most. */
export const tab = signal<Tab | undefined>();
export const focused = signal<string | undefined>();
export const query = signal(saved?.query ?? "");
/** A card to scroll into view. Its list clears this once it has. */
export const sought = signal<{ task: string; focus: boolean } | undefined>();
export const dialog = signal<
  { kind: "form"; task?: string; column?: string } | { kind: "archive" | "keys" } | undefined
>();

const drafts = signal(saved?.drafts ?? {});
const view = computed((): View => ({ open: open.value, focused: focused.value, query: query.value }));

/** Tells the host what is in view, now and whenever that changes, and keeps it through a reload. */
export function shareView(): void {
  let type: "ready" | "view" = "ready";
  effect(() => {
    host.postMessage({ type, view: view.value });
    type = "view";
  });
  effect(() => {
    const folder = frame.value?.folder;
    if (folder) host.setState({ folder, open: open.value, query: query.value, drafts: drafts.value });
  });
  keepDrafts();
}

/** The editor's state for a page goes with its tab, so drafts are also kept where the board's next tab finds them. */
function keepDrafts(): void {
  const key = computed(() => frame.value && `drafts ${frame.value.folder}`);
  let isRead = saved !== undefined;
  effect(() => {
    if (!key.value) return;
    try {
      if (!isRead) drafts.value = panelStateSchema.shape.drafts.parse(JSON.parse(localStorage[key.value] ?? "{}"));
      localStorage[key.value] = JSON.stringify(drafts.value);
    } catch {
      // A browser may refuse storage to a frame. The drafts then last as long as the tab.
    }
    isRead = true;
  });
}

export function reveal({ task, tab: wanted, edit }: Reveal): void {
  batch(() => {
    dialog.value = edit ? { kind: "form", task } : undefined;
    if (!task) return;
    open.value = task;
    tab.value = wanted;
    focused.value = task;
    sought.value = { task, focus: false };
  });
}

export function focusCard(task: string): void {
  sought.value = { task, focus: true };
}

export function closeDialog(): void {
  dialog.value = undefined;
}

export interface Draft {
  texts: Readonly<Record<string, string>>;
  set(field: string, text: string): void;
  discard(): void;
}

/** Text that stays through a closed dialog, a closed tab and a reload, until it is discarded. */
export function draftOf(key: string): Draft {
  return {
    texts: drafts.value[key] ?? {},
    set(field, text) {
      drafts.value = { ...drafts.value, [key]: { ...drafts.value[key], [field]: text } };
    },
    discard() {
      const { [key]: _discarded, ...rest } = drafts.value;
      drafts.value = rest;
    },
  };
}
