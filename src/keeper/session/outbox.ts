import type { Message } from "../../model/session";

/** The keeper's own text, such as a first prompt that is too long for a command line, has no id. */
export type Letter = Pick<Message, "text" | "kind"> & { id?: string };

/** What waits to be typed into an agent. Nothing is taken from it twice. */
export class Outbox {
  /** Typed, but the agent has not yet said that it has it. */
  inFlight: Letter | undefined;
  /** Set while the agent is at its prompt with work under way: a person may talk to it, but the workflow waits. */
  holdsWorkflow = false;
  private readonly own: Letter[] = [];
  private readonly taken = new Set<string>();
  private messages: Message[] = [];

  get hasOwn(): boolean {
    return this.own.length > 0;
  }

  get hasNext(): boolean {
    return !this.inFlight && (this.hasOwn || this.nextMessage !== undefined);
  }

  addOwn(text: string): void {
    this.own.push({ text, kind: "text" });
  }

  replace(messages: Message[]): void {
    this.messages = messages.filter(({ id }) => !this.taken.has(id));
  }

  take(): Letter | undefined {
    this.inFlight = this.own.shift() ?? this.nextMessage;
    if (this.inFlight?.id) this.taken.add(this.inFlight.id);
    this.replace(this.messages);
    return this.inFlight;
  }

  /** Returns the id of the message that has now arrived, if it was the board's. */
  arrived(): string | undefined {
    const id = this.inFlight?.id;
    this.inFlight = undefined;
    return id;
  }

  private get nextMessage(): Message | undefined {
    return this.messages.find(({ fromWorkflow }) => !(fromWorkflow && this.holdsWorkflow));
  }
}
