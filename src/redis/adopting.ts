import { asyncScheduler, defer, from, tap, type Observable } from 'rxjs';

interface Command {
  /** Its arguments, as one string. */
  readonly id: string;
  readonly sentAt: number;
  readonly reply: Promise<unknown>;
}

/**
 * A command cannot be taken back, and books a permit even if its caller has left. So until it is answered, the next
 * caller with the same arguments adopts it. Calls that come and go while Redis is slow then pile up no commands.
 *
 * @param patience - The age in ms from which a command is taken to be lost.
 */
export function adopting(
  send: (args: string[]) => Promise<unknown>,
  patience: number,
): (args: string[]) => Observable<unknown> {
  let orphan: Command | undefined;

  const commandFor = (args: string[]): Command => {
    const [id, now] = [args.join(), asyncScheduler.now()];
    if (orphan?.id === id && now - orphan.sentAt < patience) return orphan;
    const command = { id, sentAt: now, reply: send(args) };
    const forget = (): void => {
      if (orphan === command) orphan = undefined;
    };
    command.reply.then(forget, forget);
    return command;
  };

  return (args) =>
    defer(() => {
      const command = commandFor(args);
      if (command === orphan) orphan = undefined;
      let isAnswered = false;
      const unsubscribe = (): void => {
        if (!isAnswered) orphan = command;
      };
      return from(command.reply).pipe(tap({ next: () => (isAnswered = true), unsubscribe }));
    });
}
