// npm run screenshot
// Takes the README's picture: the demo's repository, real Claude Code sessions and a scripted model.
// Claude Code's symbols need a font that has them, such as Debian's fonts-symbola.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { prepareEditors } from "../../scripts/test/prepare";
import { main, root } from "../../scripts/tools/project";
import { aClaude, aRepo, bash, planning, type Reply, type Script, until, write } from "../support";
import { inEditor } from "../support/editor";

const DISCOUNT = `const PERCENT_OFF = new Map([["WELCOME10", 10]]);

export const applyDiscount = (cents, code) =>
  cents * (1 - (PERCENT_OFF.get(code) ?? 0) / 100);
`;
const stillThinking = new Promise<Reply>(() => {});

/** Each card with the columns that it is moved through, the state that it is left in, and its model's turns. */
const CARDS = [
  {
    title: "Document the cart",
    labels: ["docs"],
    path: ["executing", "done"],
    state: "suspended",
    turns: [[write("docs/cart.md", "# The cart\n")]],
  },
  {
    title: "Show prices in dollars",
    labels: ["display"],
    path: ["executing", "code-review"],
    state: "idle",
    turns: [[write("src/price.js", "export {};\n")], ["I found nothing to fix."]],
  },
  {
    title: "Take payment by card",
    priority: "high",
    path: ["executing", "code-review"],
    state: "waiting",
    turns: [[write("src/pay.js", "export {};\n")], [bash("npm audit fix")]],
  },
  {
    title: "Add discount codes",
    labels: ["checkout"],
    path: ["executing"],
    state: "working",
    turns: [[write("src/discount.js", DISCOUNT), stillThinking]],
  },
  {
    title: "Round to five cents",
    path: ["executing", "code-review"],
    state: "idle",
    turns: [[write("src/cart.js", "export const total = () => 0;\n")]],
  },
  { title: "Free shipping over $50", labels: ["shipping"], path: ["planning"], state: "waiting" },
  { title: "Remember the cart between visits", path: ["planning"], state: "queued" },
  { title: "Email a receipt", labels: ["email"], path: [], state: "none" },
  { title: "Search the catalogue", priority: "low", path: [], state: "none" },
];

const script: Script = (conversation) => {
  const { prompts, results } = conversation;
  const replies = CARDS.find(({ title }) => prompts[0].startsWith(title))?.turns?.[prompts.length - 1];
  return planning(conversation, "Add `shippingFor(cents)`, with a test.") ?? replies?.[results.length] ?? "Done.";
};

main(async () => {
  await prepareEditors();
  const repo = aRepo({});
  cpSync(join(root, "scripts", "demo", "sample"), repo.path, { recursive: true });
  repo.commit({});
  const settings = {
    "window.title": "demo-shop",
    "workbench.activityBar.location": "hidden",
    "jidoka.agent.planApproval": "ask",
    "jidoka.agent.maxConcurrentSessions": 5,
    "jidoka.worktree.setupCommand": "npm ci",
    "jidoka.worktree.runCommand": "npm run dev",
    "jidoka.gates": { after_doing: [{ type: "script", command: "npm test" }] },
  };
  const options = {
    folder: repo.path,
    claude: await aClaude(script),
    settings,
    viewport: { width: 1540, height: 980 },
  };

  await inEditor(options, async (editor) => {
    await editor.command("workbench.action.closeSidebar");
    await editor.openBoard();
    for (const { path, state, turns, ...draft } of CARDS) {
      const { identifier: task } = await editor.createTask(draft);
      for (const [index, column] of path.entries()) {
        if (index > 0) await editor.untilTask(task, { agentState: "idle" });
        await editor.command("jidoka.moveTask", { task, column });
      }
      await editor.untilTask(task, { agentState: state });
    }
    await editor.command("jidoka.landTask", { task: "W1" });
    await until(async () => (await editor.terminalText("W4")).includes("applyDiscount"));
    await editor.command("notifications.clearAll");
    await editor.page.screenshot({ path: join(root, "media", "board.png") });
  });
  console.log("Wrote media/board.png");
  process.exit(0);
});
