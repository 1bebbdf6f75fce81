import type { Socket } from "node:net";

/** A driver may throw from its listener at bytes that are not its protocol's, which would end the worker. */
export function containFaults(socket: Socket): void {
  const emit = socket.emit.bind(socket) as (...event: unknown[]) => boolean;
  socket.emit = (...event: unknown[]) => {
    try {
      return emit(...event);
    } catch (error) {
      socket.destroy(new Error(`the server's answer can't be read: ${String(error)}`));
      return true;
    }
  };
}
