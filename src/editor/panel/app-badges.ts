import type { Badge } from "../../model/messages";
import type { Task } from "../../model/task";
import { command } from "./intents";

/** The app's address, which opens it, or else what it is doing, which opens its log. */
export function appBadges(task: Task): Badge[] {
  const { app } = task;
  const { intent: showLog } = command("", "jidoka.showAppLog", task);
  switch (app?.state) {
    case "serving": {
      const { intent } = command("", "jidoka.runApp", task);
      const text = app.url.replace(/^\w+:\/\/([^/]*).*/, "$1");
      return [{ icon: "globe", text, title: `Open ${app.url}`, tone: "good", intent }];
    }
    case "starting":
      return [
        { icon: "globe", text: "App starting", title: "It answers on no port yet. Show its log.", intent: showLog },
      ];
    case "ended":
      return [{ icon: "globe", text: "App ended", title: `The app ${app.reason}`, tone: "bad", intent: showLog }];
    default:
      return [];
  }
}
