import type { Socket } from "node:net";
import { messageOf } from "../model/refusal";
import { receive, send } from "./channel";
import type { Editor, Keeper } from "./keeper";
import { type Request, toKeeperSchema } from "./protocol";
import type { Tab } from "./session/terminal";

/** In characters. A tab with more than this waiting skips ahead. */
const mostUnsent = 1024 * 1024;

/** Serves one connection, an editor's or a terminal tab's. */
export function serve(socket: Socket, keeper: Keeper, token: string): void {
  const tell: Editor = (message) => send(socket, message);
  let isKnown = false;

  function attach(process: string): void {
    const terminal = keeper.session(process)?.terminal;
    const tab: Tab = {
      show: (data) => tell({ type: "output", process, data }),
      isBehind: () => socket.writableLength > mostUnsent,
      close: (code) => tell({ type: "closed", code }),
    };
    if (!terminal) {
      tab.close(undefined);
      return;
    }
    terminal.attach(tab);
    socket.on("drain", () => keeper.session(process)?.terminal.attach(tab));
    socket.once("close", () => terminal.detach(tab));
  }

  function carryOut(request: Request): unknown {
    const session = "process" in request ? keeper.session(request.process) : undefined;
    switch (request.type) {
      case "hello":
        return request.editor ? keeper.attach(tell) : [];
      case "acknowledge":
        return keeper.acknowledge(request.process, request.number);
      case "stop":
        return keeper.stop(request.process);
      case "retire":
        return keeper.retire(request.evenWaiting);
      case "launch":
        return keeper.launch(request.spec);
      case "run":
        return keeper.run(request.spec, tell);
      case "launchApp":
        return keeper.launchApp(request.spec);
      case "outbox":
        return session?.setOutbox(request.messages);
      case "answer":
        return session?.answer(request.request, request.answer);
      case "column":
        return session?.setColumn(request.column);
      case "allow":
        return session?.setAllowed(request.rules);
      case "attach":
        if (request.size) session?.resize(request.size);
        return attach(request.process);
      case "input":
        return session?.input(request.data);
      case "resize":
        return session?.resize(request.size);
    }
  }

  function refuse(error: string, id?: number): void {
    if (!isKnown) socket.destroy();
    else tell(id === undefined ? { type: "log", line: error } : { type: "reply", id, error });
  }

  async function answer({ id, request }: { id?: number; request: Request }): Promise<void> {
    // A named pipe is open to other users, so the socket's permissions are not enough.
    isKnown ||= request.type === "hello" && request.token === token;
    try {
      if (!isKnown) throw new Error("The first message must be a hello with the keeper's token.");
      const value = await carryOut(request);
      if (id !== undefined) tell({ type: "reply", id, value });
    } catch (error) {
      refuse(messageOf(error), id);
    }
  }

  receive(socket, toKeeperSchema, answer, refuse);
  socket.once("close", () => keeper.detach(tell));
}
