import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { basename, dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import type Docker from "dockerode";
import { launch, standInDisk } from "./stand-in-process.ts";

// As much of the Docker Engine API as the runner uses. A container is a local process, with no isolation or limits.

interface Container {
  Id: string;
  Name: string;
  Created: string;
  Config: Docker.ContainerCreateOptions;
  HostConfig: Docker.HostConfig;
  State: { Status: string; Running: boolean; ExitCode: number; OOMKilled: boolean; FinishedAt: string };
  frames: Buffer[];
  process?: ReturnType<typeof launch>;
  execs?: ReturnType<typeof launch>[];
}

class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const folderOf = ({ Config, HostConfig }: Pick<Container, "Config" | "HostConfig">) =>
  Config.WorkingDir ?? Object.keys(Config.Volumes ?? {})[0] ?? HostConfig.Mounts?.[0]?.Target ?? "";

function headerOf(kind: number, bytes: Buffer) {
  const header = Buffer.from([kind, 0, 0, 0, 0, 0, 0, 0]);
  header.writeUInt32BE(bytes.length, 4);
  return header;
}

export class DockerStandIn {
  readonly containers = new Set<Container>();
  readonly created: Container[] = [];
  readonly images = new Set<string>();
  /** What an image has of its own. */
  readonly configs = new Map<string, { Cmd?: string[]; Env?: string[] }>();
  readonly pulls: { image: string; login?: object }[] = [];
  readonly requests: string[] = [];
  /** False for an engine on another disk than its client. */
  seesFolders = true;
  unixHost: string;
  tcpHost: string;

  private readonly disk = standInDisk();
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private readonly execs: { container: Container; argv: string[] }[] = [];
  private readonly servers = [0, 1].map(() =>
    createServer((request, response) => {
      this.answer(request, response).catch(({ status = 500, message }) =>
        response.writeHead(status).end(JSON.stringify({ message })),
      );
    }).on("upgrade", (request, socket: Socket, head) => void this.exec(request, socket, head)),
  );

  async start() {
    const socket = join(this.disk, "engine.sock");
    await Promise.all([
      once(this.servers[0].listen(socket), "listening"),
      once(this.servers[1].listen(0, "127.0.0.1"), "listening"),
    ]);
    this.unixHost = `unix://${socket}`;
    this.tcpHost = `tcp://127.0.0.1:${(this.servers[1].address() as AddressInfo).port}`;
    return this;
  }

  async stop() {
    for (const server of this.servers) server.close().closeAllConnections();
    await Promise.all(this.created.map(({ process }) => process?.signal("SIGKILL")));
    rmSync(this.disk, { recursive: true, force: true });
  }

  private async answer(request: IncomingMessage, response: ServerResponse) {
    this.requests.push(request.url);
    const { pathname, searchParams: query } = new URL(request.url, "http://engine");
    const send = (status: number, body?: unknown) => response.writeHead(status).end(JSON.stringify(body));
    if (pathname === "/_ping") return response.end("OK");
    if (pathname === "/images/create") return this.pull(request, query, response);
    const [, image] = /^\/images\/(.+)\/json$/.exec(pathname) ?? [];
    if (image) return send(200, this.image(image));
    if (pathname === "/containers/create")
      return send(201, this.create(query.get("name"), JSON.parse(await text(request))));
    if (pathname === "/containers/json") {
      const { label } = JSON.parse(query.get("filters"));
      const all = [...this.containers].map(({ Id, Config, State }) => ({
        Id,
        Labels: Config.Labels,
        State: State.Status,
      }));
      return send(
        200,
        all.filter(({ Labels }) =>
          label.every((one) => Object.entries(Labels).some((pair) => [pair[0], pair.join("=")].includes(one))),
        ),
      );
    }

    const [, , id, action = ""] = pathname.split("/");
    const container = [...this.containers].find(({ Id, Name }) => Id === id || Name === `/${id}`);
    if (!container) throw new Refusal(404, `No such container: ${id}`);
    const root = join(this.disk, container.Id);
    switch (`${request.method} ${action}`) {
      case "GET json":
        return send(200, { ...container, frames: undefined, process: undefined, execs: undefined });
      case "POST start":
        await this.run(container);
        return send(204);
      case "POST exec":
        if (!container.State.Running) throw new Refusal(409, "container is not running");
        return send(201, { Id: String(this.execs.push({ container, argv: JSON.parse(await text(request)).Cmd }) - 1) });
      case "GET logs":
        return this.logs(container, response);
      case "POST wait":
        return send(200, { StatusCode: await container.process.exitCode });
      case "POST stop": {
        if (!container.State.Running) return send(304);
        const timer = setTimeout(() => container.process.signal("SIGKILL"), 1000 * Number(query.get("t") ?? 10));
        await container.process.signal("SIGTERM").finally(() => clearTimeout(timer));
        return send(204);
      }
      case "DELETE ":
        if (container.State.Running && query.get("force") !== "true") throw new Refusal(409, "container is running");
        await container.process?.signal("SIGKILL");
        this.containers.delete(container);
        return send(204);
      case "PUT archive": {
        const tar = spawn("tar", ["-xpf", "-", "-C", root + query.get("path")]);
        request.pipe(tar.stdin);
        return send((await once(tar, "close"))[0] === 0 ? 200 : 404);
      }
      case "GET archive": {
        const path = root + query.get("path");
        if (!existsSync(path)) throw new Refusal(404, "Could not find the file in the container");
        return spawn("tar", ["-cf", "-", "-C", dirname(path), basename(path)]).stdout.pipe(response);
      }
      default:
        throw new Refusal(404, "page not found");
    }
  }

  private image(name: string) {
    if (!this.images.has(/:[^/]+$/.test(name) ? name : `${name}:latest`))
      throw new Refusal(404, `No such image: ${name}`);
    return { Config: { User: "", ...this.configs.get(name) } };
  }

  private pull(request: IncomingMessage, query: URLSearchParams, response: ServerResponse) {
    const image = `${query.get("fromImage")}:${query.get("tag")}`;
    const login = request.headers["x-registry-auth"] as string;
    this.pulls.push({ image, login: login && JSON.parse(Buffer.from(login, "base64url").toString()) });
    if (image.includes("absent")) throw new Refusal(404, `pull access denied for ${image}`);
    response.write('{"status":"Pulling fs layer"}\r\n');
    if (image.includes("damaged")) return response.end('{"errorDetail":{"message":"unexpected EOF"}}\r\n');
    this.images.add(image);
    return response.end('{"status":"Pull complete"}\r\n');
  }

  private create(name: string | null, { HostConfig = {}, ...Config }: Docker.ContainerCreateOptions) {
    this.image(Config.Image);
    if ([...this.containers].some(({ Name }) => Name === `/${name}`))
      throw new Refusal(409, "The name is already in use");
    if (HostConfig.Mounts?.some(({ Source }) => !this.seesFolders || !existsSync(Source))) {
      throw new Refusal(400, 'invalid mount config for type "bind": bind source path does not exist');
    }
    const Id = randomBytes(32).toString("hex");
    const State = {
      Status: "created",
      Running: false,
      ExitCode: 0,
      OOMKilled: false,
      FinishedAt: "0001-01-01T00:00:00Z",
    };
    const container = {
      Id,
      Name: `/${name ?? Id}`,
      Created: new Date().toISOString(),
      Config,
      HostConfig,
      State,
      frames: [],
    };
    mkdirSync(join(this.disk, Id, folderOf(container)), { recursive: true });
    this.containers.add(container);
    this.created.push(container);
    return { Id, Warnings: [] };
  }

  private async run(container: Container) {
    const own = this.configs.get(container.Config.Image)?.Cmd ?? ["echo", "the image's own command"];
    const { Entrypoint = [], Cmd = own } = container.Config;
    const argv = [...[Entrypoint].flat().filter(Boolean), ...Cmd];
    const started = this.launchIn(container, argv);
    await once(started.child, "spawn").catch(() => {
      throw new Refusal(400, `exec: "${argv[0]}": executable file not found in $PATH`);
    });
    container.process = started;
    Object.assign(container.State, { Status: "running", Running: true });
    [started.child.stdout, started.child.stderr].forEach((stream, index) =>
      stream.on("data", (bytes: Buffer) => {
        container.frames.push(headerOf(index + 1, bytes), bytes);
        this.changes.emit(container.Id);
      }),
    );
    void started.exitCode.then((ExitCode) => {
      for (const exec of container.execs ?? []) void exec.signal("SIGKILL");
      // Nothing here limits memory, so a container that has a limit and is killed counts as having passed it.
      const OOMKilled = ExitCode === 137 && container.HostConfig.Memory > 0;
      Object.assign(container.State, {
        Status: "exited",
        Running: false,
        ExitCode,
        OOMKilled,
        FinishedAt: new Date().toISOString(),
      });
      this.changes.emit(container.Id);
    });
  }

  private launchIn(container: Container, argv: string[]) {
    const { Env = [], WorkingDir: cwd = this.disk, User } = container.Config;
    const folder = folderOf(container);
    const env = Object.fromEntries(Env.map((pair) => pair.split(/=(.*)/s, 2)));
    const isMounted = container.HostConfig.Mounts?.some(({ Target }) => Target === folder);
    const mounts = isMounted || !folder ? {} : { [folder]: join(this.disk, container.Id, folder) };
    return launch({ argv, env, cwd, mounts, uid: parseInt(User) || undefined });
  }

  private async exec(request: IncomingMessage, socket: Socket, head: Buffer) {
    socket.on("error", () => undefined);
    // The request's body comes first on the connection, and is not the command's input.
    if (head.length === 0) await once(socket, "data");
    const { container, argv } = this.execs[Number(request.url.split("/")[2])];
    if (!container.State.Running) return void socket.end("HTTP/1.1 409 Conflict\r\n\r\n");
    const started = this.launchIn(container, argv);
    (container.execs ??= []).push(started);
    socket.write("HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n");
    socket.pipe(started.child.stdin);
    started.child.stdout.on("data", (bytes) => socket.write(Buffer.concat([headerOf(1, bytes), bytes])));
    await started.exitCode;
    socket.end();
  }

  private async logs({ Id, frames, State }: Container, response: ServerResponse) {
    response.writeHead(200, { "content-type": "application/vnd.docker.multiplexed-stream" }).flushHeaders();
    for (let sent = 0; sent < frames.length || State.Running;) {
      if (sent < frames.length) response.write(frames[sent++]);
      else await once(this.changes, Id);
    }
    response.end();
  }
}
