import { type App, listSlackSockets, serveSlackSocket, topics, type WantedSocket, Watch } from "@millrace/services";
import { type BackgroundLoop, inBackground, rest } from "./background-loop.ts";

/** It looks unprompted only after this many times `pollTime`. */
const IDLE_POLLS = 30;

const [FIRST_PAUSE, LONGEST_PAUSE, LONGEST_ASKED] = [100, 60_000, 3_600_000];

/** A socket that lasted this long was sound, so the back-off starts over. */
const SOUND_TIME = 30_000;

/** Keeps one socket open for each tenant that is in Socket Mode. */
export function startSlackSockets(app: App): BackgroundLoop {
  return inBackground(async (signal) => {
    const watch = new Watch(app.live, [topics.slackConnections], signal);
    const running = new Map<string, BackgroundLoop>();
    async function follow(wanted: readonly WantedSocket[]): Promise<void> {
      const unwanted = [...running].filter(([id]) => !wanted.some((socket) => socket.id === id));
      await Promise.all(unwanted.map(([id, loop]) => (running.delete(id), loop.stop())));
      for (const socket of wanted) if (!running.has(socket.id)) running.set(socket.id, keepOpen(app, socket));
    }
    while (!signal.aborted) {
      await listSlackSockets(app).then(follow, (error: unknown) => app.report("listing Slack's sockets", error));
      await watch.next(app.settings.pollTime * IDLE_POLLS);
    }
    watch.close();
    await follow([]);
  });
}

function keepOpen(app: App, socket: WantedSocket): BackgroundLoop {
  return inBackground(async (signal) => {
    for (let pause = FIRST_PAUSE; !signal.aborted; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
      const began = performance.now();
      const asked = await serveSlackSocket(app, socket, signal).catch((error: unknown) => {
        app.report("opening a socket to Slack", error);
        return 0;
      });
      if (performance.now() - began > SOUND_TIME) pause = FIRST_PAUSE;
      await rest(Math.max(pause, Math.min(asked, LONGEST_ASKED)), signal);
    }
  });
}
