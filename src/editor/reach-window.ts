import { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";

/** Once a tab has been hidden for five minutes, Chrome lets the editor in it answer only once a minute. */
const dozeMs = 75_000;
/** Enough for the editor to write a message to its connection. */
const sendMs = 300;

let unansweredSince: number | undefined;

/**
 * Resolves once this extension host is known to have a window. The editor has no event for one that is lost, so this
 * asks it something. A window in the background may answer late, as long as its connection is open.
 */
export async function reachWindow(): Promise<void> {
  // A local extension host ends with its window.
  if (!vscode.env.remoteName) return;
  unansweredSince ??= Date.now();
  const isOverdue = Date.now() - unansweredSince > dozeMs;
  const wasSent = watchSockets();
  const answered = roundTrip();
  await Promise.race([answered, sleep(sendMs)]);
  if (vscode.window.state.focused || isOverdue || !wasSent()) await answered;
}

async function roundTrip(): Promise<void> {
  try {
    await vscode.commands.executeCommand("noop");
  } catch {
    // An editor that lacks the command has answered too.
  }
  unansweredSince = undefined;
}

/**
 * Returns a test of whether any socket has been written to since. It is the only sign that the window's connection is
 * open, which the editor does not expose. If Node stops listing its sockets, the connection is taken to be open.
 */
function watchSockets(): () => boolean {
  const handles = (process as { _getActiveHandles?(): unknown[] })._getActiveHandles?.();
  if (!handles) return () => true;
  const sockets = handles.filter((handle) => handle instanceof Socket);
  const before = sockets.map(({ bytesWritten }) => bytesWritten);
  return () => sockets.some(({ bytesWritten }, index) => bytesWritten !== before[index]);
}
