import type { RecordTimes, StageLabels, StageSeries } from "@millrace/services";
import type { Metric, Registry } from "prom-client";

interface Sample {
  readonly metricName?: string;
  readonly labels: StageLabels & { readonly le?: number | string };
  readonly value: number;
}

/** The names are KFlow's, so that its dashboards go on working. */
const HISTOGRAMS = [
  ["function_processing_time_ms", "processing", "The time that a stage spent processing a record."],
  ["function_downloading_time_ms", "downloading", "The time that a stage spent downloading a record's file."],
  ["function_total_time_ms", "total", "The time that a stage spent on a record in all."],
] as const;

/** Fills an empty registry with the metrics of record pipelines, and prints it. */
export function describeStages(stages: readonly StageSeries[], registry: Registry): Promise<string> {
  // To a registry, a metric is whatever gives its samples.
  const register = (name: string, type: string, help: string, values: readonly Sample[]): void =>
    registry.registerMetric({ name, get: () => ({ name, type, help, values }) } as unknown as Metric);

  const events = stages.map(({ labels, events: value }) => ({ labels, value }));
  register("events_total", "counter", "The records that a stage was given, counting each delivery.", events);
  for (const [name, part, help] of HISTOGRAMS) {
    const samples = stages.flatMap((stage) => samplesOf(name, stage.labels, stage[part]));
    register(name, "histogram", help, samples);
  }
  return registry.metrics();
}

function samplesOf(name: string, labels: StageLabels, times: RecordTimes): Sample[] {
  return [
    ...times.buckets.map(({ bound, records }) => ({
      metricName: `${name}_bucket`,
      labels: { ...labels, le: bound === Infinity ? "+Inf" : bound },
      value: records,
    })),
    { metricName: `${name}_sum`, labels, value: times.sum },
    { metricName: `${name}_count`, labels, value: times.records },
  ];
}
