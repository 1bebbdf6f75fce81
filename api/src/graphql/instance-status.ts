import {
  type InstanceStatus,
  type Overdue,
  type Places,
  readInstanceStatus,
  type ShownProcess,
  type WorkerGroup,
} from "@millrace/services";
import { builder } from "./builder.ts";

const Backend = builder.enumType("QueueBackend", {
  description: "What the queue runs on.",
  values: { POSTGRES: { value: "postgres" }, REDIS: { value: "redis" } } as const,
});

const PlacesType = builder.objectRef<Places>("WorkerPlaces").implement({
  description: "One worker's share of a worker group.",
  fields: (t) => ({
    group: t.exposeString("group", { description: "The worker group." }),
    total: t.exposeInt("total", { description: "How many of its attempts the worker runs at once." }),
    taken: t.exposeInt("taken", { description: "How many it was running at its last heartbeat." }),
  }),
});

const ProcessType = builder.objectRef<ShownProcess>("ServerProcess").implement({
  description: "A `millrace start` that is running, or that went silent in the last day without a clean stop.",
  fields: (t) => ({
    id: t.exposeID("id", { description: "New at each start." }),
    host: t.exposeString("host", { description: "The name of its machine or container." }),
    pid: t.exposeInt("pid", { description: "Its process id there." }),
    version: t.exposeString("version", { description: "Its release of Millrace." }),
    roles: t.exposeStringList("roles", { description: "As given to `--roles`." }),
    backend: t.expose("backend", { type: Backend, description: "What its queue runs on." }),
    places: t.expose("places", { type: [PlacesType], description: "Empty without the worker role." }),
    startedAt: t.expose("startedAt", { type: "DateTime", description: "When it started." }),
    seenAt: t.expose("seenAt", { type: "DateTime", description: "Its last heartbeat. It sends one every 10 seconds." }),
    answering: t.exposeBoolean("answering", { description: "False once it has missed three heartbeats." }),
  }),
});

const WorkerGroupType = builder.objectRef<WorkerGroup>("WorkerGroup").implement({
  description: "A queue of attempts, of all tenants, and the workers that take from it.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "As tasks name it." }),
    workers: t.exposeInt("workers", { description: "Those that answer." }),
    places: t.exposeInt("places", { description: "How many attempts they can run at once." }),
    running: t.exposeInt("running", { description: "How many they were running at their last heartbeats." }),
    waiting: t.exposeInt("waiting", { description: "Attempts that no worker has claimed." }),
    waitingSince: t.expose("waitingSince", { type: "DateTime", nullable: true, description: "That of the oldest." }),
    unserved: t.exposeBoolean("unserved", { description: "Attempts are waiting, and it has no worker." }),
  }),
});

const OverdueType = builder.objectRef<Overdue>("Overdue").implement({
  description: "Work that was due more than 30 seconds ago.",
  fields: (t) => ({
    count: t.exposeInt("count", { description: "Of all tenants." }),
    since: t.expose("since", { type: "DateTime", nullable: true, description: "When the oldest was due." }),
  }),
});

const StatusType = builder.objectRef<InstanceStatus>("InstanceStatus").implement({
  description: "The processes of the instance, and the work that waits for them.",
  fields: (t) => ({
    at: t.expose("at", { type: "DateTime", description: "When it was read, by the server's clock." }),
    processes: t.expose("processes", { type: [ProcessType], description: "Those that answer first. At most 1,000." }),
    backends: t.expose("backends", {
      type: [Backend],
      description: "Those of the processes that answer. With two, they miss each other's work.",
    }),
    missingRoles: t.exposeStringList("missingRoles", {
      description: "Of `worker` and `scheduler`, those that no answering process has.",
    }),
    workerGroups: t.expose("workerGroups", {
      type: [WorkerGroupType],
      description: "By name: those that have a worker, and the 100 with the most attempts waiting.",
    }),
    overdueTimers: t.expose("overdueTimers", {
      type: OverdueType,
      description: "Sleeps, retries, timeouts and the leases of lost workers.",
    }),
    overdueErrands: t.expose("overdueErrands", {
      type: OverdueType,
      description: "Subflows to start or kill, parents to tell, and slots to hand out.",
    }),
  }),
});

builder.queryField("instanceStatus", (t) =>
  t.field({
    type: StatusType,
    description: "Operators only.",
    resolve: async (_, _args, { app, person }) => readInstanceStatus(app, await person()),
  }),
);
