import { EventEmitter, once } from "node:events";
import { chmodSync, mkdirSync, rmSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { type WebSocket, WebSocketServer } from "ws";
import { selfSigned } from "../notifications/certificate.ts";
import { type Launch, launch, standInDisk } from "./stand-in-process.ts";

// As much of the Kubernetes API as the runner uses. A pod's containers are local processes, with no isolation or limits.

export const TOKEN = "a-service-account-token";

interface ContainerSpec {
  name: string;
  image: string;
  command: string[];
  args?: string[];
  workingDir?: string;
  env?: { name: string; value?: string }[];
  volumeMounts?: { name: string; mountPath: string }[];
  securityContext?: { runAsUser?: number };
  resources?: { limits?: { memory?: string } };
}

interface Pod {
  metadata: { name: string; namespace: string; labels: Record<string, string> };
  spec: { initContainers: ContainerSpec[]; containers: ContainerSpec[] };
  states: Record<string, object>;
  /** What the pod's status has beside its containers. */
  status?: object;
  log: string[];
  processes: ReturnType<typeof launch>[];
}

export class KubernetesStandIn {
  readonly pods = new Set<Pod>();
  readonly created: Pod[] = [];
  readonly certificate = selfSigned("localhost");
  /** The certificate that it takes in place of the token. */
  readonly client = selfSigned("runner");
  /** The images' own commands. */
  readonly commands = new Map<string, string[]>();
  url: string;
  connections = 0;
  /** So many of the next requests for a pod get status 503. */
  outages = 0;
  /** Each is used once, on the next request of its method. "lost" carries that out, and cuts the connection. */
  readonly faults: [method: string, answer: number | "lost"][] = [];

  private readonly disk = standInDisk();
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private readonly followers = new Set<ServerResponse>();
  private readonly sockets = new WebSocketServer({ noServer: true, handleProtocols: () => "v4.channel.k8s.io" });
  private readonly server = createServer({
    ...this.certificate,
    ca: this.client.cert,
    requestCert: true,
    rejectUnauthorized: false,
  });

  async start() {
    this.server.on("connection", () => this.connections++);
    this.server.on("request", (request, response) => void this.answer(request, response));
    this.server.on("upgrade", (request, socket, head) => {
      const { pod, query, isAllowed } = this.route(request);
      const isRunning = pod && "running" in (pod.states[query.get("container")] ?? {});
      if (!isAllowed || !isRunning) return socket.end(`HTTP/1.1 ${isAllowed ? 400 : 401} Refused\r\n\r\n`);
      this.sockets.handleUpgrade(request, socket, head, (client) => void this.exec(pod, query, client));
    });
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.url = `https://localhost:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  async stop() {
    this.server.close().closeAllConnections();
    await Promise.all(this.created.map((pod) => this.remove(pod)));
    rmSync(this.disk, { recursive: true, force: true });
  }

  cutLogs() {
    for (const response of this.followers) response.destroy();
  }

  remove(pod: Pod) {
    this.pods.delete(pod);
    return Promise.all(pod.processes.map(({ signal }) => signal("SIGKILL")));
  }

  private route(request: IncomingMessage) {
    const { pathname, searchParams: query } = new URL(request.url, this.url);
    const [, namespace, name, action] = /^\/api\/v1\/namespaces\/([^/]+)\/pods(?:\/([^/]+))?(?:\/(\w+))?$/.exec(
      pathname,
    );
    const pods = [...this.pods].filter(({ metadata }) => metadata.namespace === namespace);
    const isAllowed = request.headers.authorization === `Bearer ${TOKEN}` || request.socket["authorized"];
    return {
      namespace,
      name,
      action,
      query,
      pods,
      isAllowed,
      pod: pods.find(({ metadata }) => metadata.name === name),
    };
  }

  private async answer(request: IncomingMessage, response: ServerResponse) {
    const { namespace, name, action, query, pods, pod, isAllowed } = this.route(request);
    const send = (code: number, body: object) => response.writeHead(code).end(JSON.stringify(body));
    const refuse = (code: number, message: string) => send(code, { kind: "Status", status: "Failure", message, code });
    if (!isAllowed) return refuse(401, "Unauthorized");
    const fault = this.faults[0]?.[0] === request.method ? this.faults.shift()[1] : undefined;
    if (typeof fault === "number") return refuse(fault, "try again");
    if (request.method === "POST") {
      const { metadata, spec } = JSON.parse(await text(request));
      if (pods.some((one) => one.metadata.name === metadata.name)) return refuse(409, "the pod already exists");
      const made = { metadata: { ...metadata, namespace }, spec, states: {}, log: [], processes: [] };
      this.pods.add(made);
      this.created.push(made);
      if (fault === "lost") response.destroy();
      else send(201, this.view(made));
      return this.run(made);
    }
    if (!name) {
      const [key, value] = query.get("labelSelector").split("=");
      return send(200, {
        items: pods.filter(({ metadata }) => metadata.labels[key] === value).map((one) => this.view(one)),
      });
    }
    if (this.outages > 0 && this.outages--) return refuse(503, "the server is currently unable to handle the request");
    if (!pod) return refuse(404, `pods "${name}" not found`);
    if (action === "log") return this.log(pod, query, response);
    if (request.method === "DELETE") await this.remove(pod);
    return send(200, this.view(pod));
  }

  private view({ metadata, spec, states, status: more }: Pod) {
    const statuses = (containers: ContainerSpec[]) =>
      containers.map(({ name }) => ({ name, state: states[name] ?? { waiting: { reason: "PodInitializing" } } }));
    const ends = spec.containers.map(({ name }) => states[name]?.["terminated"]);
    const ending = ends.some((end) => end?.exitCode) ? "Failed" : "Succeeded";
    const phase = ends.every(Boolean)
      ? ending
      : spec.containers.every(({ name }) => states[name])
        ? "Running"
        : "Pending";
    const status = {
      phase,
      initContainerStatuses: statuses(spec.initContainers),
      containerStatuses: statuses(spec.containers),
      ...more,
    };
    return { metadata, spec, status };
  }

  private async run(pod: Pod) {
    for (const container of pod.spec.initContainers) if ((await this.runContainer(pod, container)) !== 0) return;
    for (const container of pod.spec.containers) void this.runContainer(pod, container);
  }

  private async runContainer(pod: Pod, container: ContainerSpec) {
    const { name, image, command = this.commands.get(image), args = [], resources } = container;
    if (image.includes("absent") || image.includes(" ")) {
      pod.states[name] = {
        waiting: { reason: image.includes(" ") ? "InvalidImageName" : "ImagePullBackOff", message: image },
      };
      return undefined;
    }
    const place = this.placeOf(pod, container);
    const started = launch({ ...place, argv: [...command, ...args].map((word) => expand(word, place.env)) });
    pod.processes.push(started);
    pod.states[name] = { running: { startedAt: new Date().toISOString() } };
    for (const input of name === "main" ? [started.child.stdout, started.child.stderr] : []) {
      createInterface({ input }).on("line", (line) => {
        pod.log.push(`${new Date().toISOString().replace("Z", "000000Z")} ${line}\n`);
        this.changes.emit("change");
      });
    }
    const exitCode = await started.exitCode;
    // Nothing here limits memory, so a container that has a limit and is killed counts as having passed it.
    const failure = exitCode === 137 && resources?.limits?.memory ? "OOMKilled" : "Error";
    pod.states[name] = { terminated: { exitCode, reason: exitCode === 0 ? "Completed" : failure } };
    this.changes.emit("change");
    return exitCode;
  }

  private placeOf(
    pod: Pod,
    { volumeMounts = [], env = [], workingDir = this.disk, securityContext }: ContainerSpec,
  ): Omit<Launch, "argv"> {
    const mounts = volumeMounts.map(({ name, mountPath }) => {
      const folder = join(this.disk, `${this.created.indexOf(pod)}-${name}`);
      if (mkdirSync(folder, { recursive: true })) chmodSync(folder, 0o777);
      return [mountPath, folder];
    });
    const variables = {};
    for (const { name, value = "" } of env) variables[name] = expand(value, variables);
    return { mounts: Object.fromEntries(mounts), env: variables, cwd: workingDir, uid: securityContext?.runAsUser };
  }

  private async log(pod: Pod, query: URLSearchParams, response: ServerResponse) {
    const since = (query.get("sinceTime") ?? "").slice(0, 19);
    this.followers.add(response.on("close", () => this.followers.delete(response)));
    response.flushHeaders();
    for (let sent = 0; sent < pod.log.length || "running" in pod.states.main;) {
      if (sent === pod.log.length) await once(this.changes, "change");
      else if (pod.log[sent++] >= since) response.write(pod.log[sent - 1]);
    }
    response.end();
  }

  private async exec(pod: Pod, query: URLSearchParams, socket: WebSocket) {
    const container = [...pod.spec.initContainers, ...pod.spec.containers].find(
      ({ name }) => name === query.get("container"),
    );
    const started = launch({ ...this.placeOf(pod, container), argv: query.getAll("command") });
    const { stdin, stdout, stderr } = started.child;
    const send = (channel: number, bytes: Buffer | string) =>
      socket.send(Buffer.concat([Buffer.of(channel), Buffer.from(bytes)]));
    pod.processes.push(started);
    // A real server says in this way that it is ready.
    send(1, "");
    socket
      .on("error", () => undefined)
      .on("close", () => stdin.end())
      .on("message", (message: Buffer) => message[0] === 0 && stdin.write(message.subarray(1)));
    stdout.on("data", (bytes) => send(1, bytes));
    stderr.on("data", (bytes) => send(2, bytes));
    const failure = {
      status: "Failure",
      reason: "NonZeroExitCode",
      message: "command terminated with non-zero exit code",
    };
    send(3, JSON.stringify((await started.exitCode) === 0 ? { status: "Success" } : failure));
    socket.close();
  }
}

/** `$(NAME)` is a variable, if there is one of that name, and `$$` is a dollar. */
function expand(text: string, variables: Record<string, string>) {
  return text.replace(/\$\$|\$\((\w+)\)/g, (all, name) => (name ? (variables[name] ?? all) : "$"));
}
