import { setTimeout as sleep } from "node:timers/promises";
import type { Conversation } from "../model/conversation";
import { bash, planning, type Reply, write } from "../model/reply";
import cards from "./extension/cards.json";

/** Long enough to watch a card change its state. */
const THINKING_TIME = 1500;

const OTHER_CARD = {
  title: "Leave a note",
  files: { "NOTES.md": "The demo's model is a script, and knows only the sample cards.\n" },
};

/** Plays the model in the demo: it plans a sample card, builds, tests and commits it, and then says what it is. */
export async function demoScript(conversation: Conversation): Promise<Reply> {
  await sleep(THINKING_TIME);
  const { prompts, results } = conversation;
  if (prompts.length > 1) return "Your message arrived. A real model would act on it; this demo's model is a script.";

  const card = cards.find(({ title }) => prompts[0]?.includes(title)) ?? OTHER_CARD;
  const files = Object.entries(card.files);
  const plan = [`# ${card.title}`, "", ...files.map(([path]) => `- Add \`${path}\`.`), "- Change nothing else."];
  const planStep = planning(conversation, plan.join("\n"));
  if (planStep) return planStep;

  const next = files.find(([path]) => !results.some(({ input }) => String(input.file_path).endsWith(path)));
  if (next) return [`I'll add ${next[0]}.`, write(...next)];
  const [tests, commit] = results.filter(({ tool }) => tool === "Bash");
  if (!tests) return ["Now the tests.", bash("npm test")];
  if (tests.isError) return "The tests could not run or did not pass. Has the project been set up?";
  if (!commit) return bash(`git add --all && git commit --message '${card.title}'`);
  return `I added ${files.map(([path]) => path).join(" and ")}, and the tests pass. Drag the card to Code Review when you are ready.`;
}
