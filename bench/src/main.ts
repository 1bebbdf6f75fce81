import { spawnSync } from "node:child_process";
import { constants, cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import type { Result } from "./measure.ts";
import { installAirflow } from "./peers/airflow/install.ts";
import { type Backend, Rig } from "./rig.ts";
import { againstDbos } from "./scenarios/against-dbos.ts";
import { files } from "./scenarios/files.ts";
import { idle, sleepers } from "./scenarios/footprint.ts";
import { graph } from "./scenarios/graph.ts";
import { listing } from "./scenarios/listing.ts";
import { logs } from "./scenarios/logs.ts";
import { loops } from "./scenarios/loops.ts";
import { pages } from "./scenarios/pages.ts";
import { pipeline } from "./scenarios/pipeline.ts";
import { schedules } from "./scenarios/schedules.ts";
import { shell, shellAgainstAirflow } from "./scenarios/shell.ts";
import { sql } from "./scenarios/sql.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    backend: { type: "string" },
    airflow: { type: "boolean" },
    lines: { type: "string", default: "1000000" },
    megabytes: { type: "string", default: "2000" },
  },
});

const SCENARIOS = new Map<string, (rig: Rig) => Promise<Result[]>>(
  Object.entries({
    dbos: againstDbos,
    shell: values.airflow ? shellAgainstAirflow : shell,
    loops,
    graph,
    logs: (rig: Rig) => logs(rig, Number(values.lines)),
    files: (rig: Rig) => files(rig, Number(values.megabytes)),
    sql,
    pipeline,
    listing,
    pages,
    sleepers,
    schedules,
    idle,
  }),
);

/** The queue makes no difference to these, so one backend says it all. */
const QUEUELESS = ["files", "sql", "pipeline", "listing", "pages", "sleepers", "schedules"];

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const chosen = (name: string): boolean => positionals.length === 0 || positionals.includes(name);
const backends = (["postgres", "redis"] as const).filter((backend) => (values.backend ?? backend) === backend);
const unknown = positionals.find((name) => !SCENARIOS.has(name));
if (
  unknown !== undefined ||
  backends.length === 0 ||
  ![values.lines, values.megabytes].every((size) => /^[1-9]\d*$/.test(size))
) {
  console.error(
    `usage: npm run bench -- [${[...SCENARIOS.keys()].join("|")}]... [--backend postgres|redis] [--airflow] [--lines N] [--megabytes N]`,
  );
  process.exit(2);
}
if (values.airflow && !chosen("shell")) {
  console.error("bench: --airflow applies only to the shell scenario. Add shell to the list.");
  process.exit(2);
}
if (values.airflow) installAirflow();

console.log(
  `${cpus().length} x ${cpus()[0]?.model}, ${(totalmem() / 2 ** 30).toFixed(0)} GiB, Node.js ${process.versions.node}\n`,
);
console.log("| Work | Queue | Millrace | Against | Result | Target |\n| --- | --- | --- | --- | --- | --- |");
for (const [name, scenario] of SCENARIOS) {
  if (!chosen(name)) continue;
  for (const backend of QUEUELESS.includes(name) ? backends.slice(0, 1) : backends)
    await report(name, scenario, backend);
}

async function report(name: string, scenario: (rig: Rig) => Promise<Result[]>, backend: Backend): Promise<void> {
  if (backend === "redis" && spawnSync("redis-server", ["--version"]).error) {
    process.exitCode = 1;
    return console.log(`| ${name} | redis | not measured: redis-server is not installed |`);
  }
  const rig = new Rig(backend);
  const interrupt = (signal: NodeJS.Signals): void =>
    void rig.stop().then(() => process.exit(128 + constants.signals[signal]));
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    for (const { work, measured, against, figure, target, met } of await scenario(rig)) {
      console.log(`| ${[work, backend, measured, against, figure, met ? target : `${target}: MISSED`].join(" | ")} |`);
      if (!met) process.exitCode = 1;
    }
  } finally {
    await rig.stop();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
