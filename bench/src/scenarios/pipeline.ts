import { execFile, spawnSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { atMost, race, type Result, under, type Work } from "../measure.ts";
import { cpuSecondsOf, megabytesOf, ownChildrenCpuSeconds } from "../processes.ts";
import type { Rig } from "../rig.ts";
import { watchMemory } from "./files.ts";

const [ROWS, MANY_ROWS] = [1_000_000, 10_000_000];
const CHUNK_ROWS = 100_000;
const ROUNDS = 5;
const SAMPLE_TIME = 100;

interface Case {
  readonly title: string;
  /** The body of a loop over `df`, which sets the column `e`. */
  readonly step: string;
  readonly type: string;
  readonly writes?: boolean;
}

const VECTORISED: Case = { title: "a vectorised map", step: "df.a * df.b + df.c", type: "DOUBLE" };
const WRITING: Case = { ...VECTORISED, title: "a vectorised map, to CSV", writes: true };
const ROW_WISE: Case = {
  title: "a row-wise map",
  step: 'df[["a", "b"]].apply(lambda row: "-".join(row.values.astype(str)), axis=1)',
  type: "STRING",
};

const functionOf = ({ step }: Case): string => `
def compute(frames):
    for df in frames:
        df["e"] = ${step}
        yield df[["d", "e"]]
`;

/** CSV rows through a `map` stage, against the same function over pandas' own chunks. */
export async function pipeline(rig: Rig): Promise<Result[]> {
  if (spawnSync("python3", ["-c", "import pandas, pyarrow"]).status !== 0) {
    const measured = "not measured: python3 has no pandas or no pyarrow";
    return [{ work: "pipeline", measured, against: "", figure: "", target: "at most 2x", met: false }];
  }
  const folder = await rig.folder();
  const csvOf = (rows: number): string => join(folder, `${rows}.csv`);
  for (const rows of [ROWS, MANY_ROWS]) await writeFile(csvOf(rows), csvLines(rows));
  const { pid, client } = await rig.millrace(await rig.database(), { MILLRACE_ALLOWED_PATHS: folder });
  let flows = 0;
  const flowOf = (one: Case, rows: number): Promise<Work> =>
    client.flow(`map${++flows}`, tasksOf(one, csvOf(rows), rows));

  const results: Result[] = [];
  for (const one of [VECTORISED, WRITING, ROW_WISE]) {
    const ours = metered(await flowOf(one, ROWS), () => cpuSecondsOf(pid));
    const theirs = metered(() => plainPandas(one, csvOf(ROWS), join(folder, "out.csv")), ownChildrenCpuSeconds);
    const times = await race([ours.work, theirs.work], { clients: 1, runs: 1, rounds: one === ROW_WISE ? 3 : ROUNDS });
    const result = atMost(`${ROWS} CSV rows through ${one.title}`, times, "pandas", 2);
    results.push({ ...result, measured: result.measured + ours.cpu(), against: result.against + theirs.cpu() });
  }

  const peakOf = async (rows: number): Promise<number> =>
    (await watchMemory(pid, await flowOf(WRITING, rows), { read: megabytesOf, period: SAMPLE_TIME }))[1].peak;
  const [few, many] = [await peakOf(ROWS), await peakOf(MANY_ROWS)];
  const measured = `at most ${many.toFixed(0)} MB, and ${few.toFixed(0)} MB for ${ROWS}`;
  return [...results, under(`${MANY_ROWS} CSV rows through a map: more memory`, many - few, 100, " MB", measured)];
}

function tasksOf(one: Case, file: string, rows: number): object[] {
  const source = { type: "fs-source", topics: `file://${file}`, schema: "a INT, b INT, c DOUBLE, d STRING" };
  const map = { type: "map", fn: functionOf(one), schema: `d STRING, e ${one.type}` };
  const dag = [
    { id: "read", ...source, format: "csv", meta: { csvHeader: true }, out: ["map"] },
    { id: "map", ...map, out: one.writes ? ["write"] : [] },
    ...(one.writes ? [{ id: "write", type: "file-sink", format: "csv" }] : []),
  ];
  const sent = `outputs.run.stages.${one.writes ? "write" : "map"}.sent`;
  return [
    { id: "run", type: "pipeline.Run", dag },
    { id: "check", type: "core.execution.Assert", conditions: [`{{ ${sent} == ${rows} }}`] },
  ];
}

function plainPandas(one: Case, input: string, output: string): Promise<unknown> {
  const script = `import sys
import pandas as pd
${functionOf(one)}
rows = 0
types = {"a": "int64", "b": "int64", "c": "float64", "d": "str"}
with open(sys.argv[2], "w") as output:
    for df in compute(pd.read_csv(sys.argv[1], dtype=types, chunksize=${CHUNK_ROWS})):
        ${one.writes ? "df.to_csv(output, index=False, header=rows == 0)" : ""}
        rows += len(df)
assert rows == ${ROWS}`;
  return promisify(execFile)("python3", ["-c", script, input, output]);
}

function* csvLines(rows: number): Generator<string> {
  yield "a,b,c,d\n";
  const line = (n: number): string => `${n},${n % 997},${(n % 100_003) / 100},customer ${n % 9973}\n`;
  for (let at = 0; at < rows; at += CHUNK_ROWS)
    yield Array.from({ length: CHUNK_ROWS }, (_, n) => line(at + n)).join("");
}

/** Adds up the CPU time of each run but the first, which warms up. */
function metered(work: Work, seconds: () => number): { work: Work; cpu(): string } {
  const spent: number[] = [];
  return {
    async work() {
      const before = seconds();
      await work();
      spent.push(seconds() - before);
    },
    cpu: () => `, CPU ${(spent.slice(1).reduce((sum, one) => sum + one, 0) / (spent.length - 1)).toFixed(2)} s`,
  };
}
