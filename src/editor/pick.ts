import * as vscode from "vscode";
import { oneLine } from "../agents/text";
import { withoutIcons } from "./plain-text";

export interface Choice<Value> {
  label: string;
  description?: string;
  detail?: string;
  icon?: string;
  value: Value;
}

/** Asks for one of the choices, whose words are shown as plain text. */
export async function pick<Value>(question: string, choices: Choice<Value>[]): Promise<Value | undefined> {
  const plain = (text: string): string => withoutIcons(oneLine(text, 200));
  const items = choices.map(({ label, description, detail, icon, value }) => ({
    label: plain(label),
    description: description && plain(description),
    detail: detail && plain(detail),
    iconPath: icon ? new vscode.ThemeIcon(icon) : undefined,
    value,
  }));
  // The board gets the focus back a moment after the palette closes, which would dismiss the question.
  const options = { placeHolder: question, matchOnDescription: true, ignoreFocusOut: true };
  return (await vscode.window.showQuickPick(items, options))?.value;
}

/** What was typed for a question and not used, by the question's key. */
const unused = new Map<string, string>();
let lastAnswer: { key: string; text: string } | undefined;

/** The palette, or any other question, closes the box. Its text is there again when the same is asked next. */
export function askText(
  title: string,
  placeHolder: string,
  { optional = false, key = `${title} ${placeHolder}` } = {},
): Promise<string | undefined> {
  const box = Object.assign(vscode.window.createInputBox(), { title, placeholder: placeHolder, ignoreFocusOut: true });
  box.value = unused.get(key) ?? "";
  box.onDidChangeValue((text) => {
    unused.set(key, text);
    box.validationMessage = undefined;
  });
  return new Promise<string | undefined>((resolve) => {
    box.onDidHide(() => resolve(undefined));
    box.onDidAccept(() => {
      if (!optional && !box.value.trim()) {
        box.validationMessage = "Type something, or press Escape.";
        return;
      }
      unused.delete(key);
      lastAnswer = { key, text: box.value };
      resolve(box.value);
    });
    box.show();
  }).finally(() => box.dispose());
}

/** The command was called off or refused after its text was typed, so the box has that again next time. */
export function offerLastTextAgain(): void {
  if (lastAnswer) unused.set(lastAnswer.key, lastAnswer.text);
}

/** Another command begins. */
export function forgetLastText(): void {
  lastAnswer = undefined;
}

/** Ends the command quietly if the person dismissed the question. */
export async function answered<Value>(question: Thenable<Value | undefined>): Promise<Value> {
  const answer = await question;
  if (answer === undefined) throw new vscode.CancellationError();
  return answer;
}
