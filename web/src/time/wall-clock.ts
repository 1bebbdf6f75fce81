/** An instant as a `datetime-local` control takes it: on the viewer's clock. Empty for what is no instant. */
export function toWallClock(instant: string): string {
  const date = new Date(instant);
  if (Number.isNaN(date.getTime())) return "";
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}
