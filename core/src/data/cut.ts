/** At most `max` UTF-16 units, which no service counts as more characters. It never splits a surrogate pair. */
export function cut(text: string, max: number): string {
  return text.length <= max ? text : `${text.slice(0, max - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** For a limit on a whole message: builds it with an ever lower cap on each text, so that only the longest are cut. */
export function shrinkToFit<Message>(build: (cap: number) => Message, fits: (message: Message) => boolean): Message {
  for (let cap = 4096; ; cap = Math.floor(cap * 0.75)) {
    const message = build(cap);
    if (cap < 32 || fits(message)) return message;
  }
}
