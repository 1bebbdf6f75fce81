import { expect, test } from "vitest";
import { StageMeters } from "../src/pipelines/stage-meters.ts";
import { RecordTimes } from "../src/pipelines/stage-series.ts";

test("series are bounded: idle stages give way, a tenant's own first, and the rest share one set", () => {
  const meters = new StageMeters({ inAll: 3, ofTenant: 2 });
  const take = (tenant: string, stage: string) => meters.take({ tenant, namespace: "n", flow: "f", task: "t", stage });
  const kept = () => meters.all.map(({ labels }) => `${labels.tenant}/${labels.stage}`).sort();
  take("b", "idle").release();
  const [one, again] = [take("a", "one"), take("a", "one"), take("a", "two")];
  expect(again.series).toBe(one.series);

  one.release();
  expect(take("a", "three").series).toBe(take("a", "four").series);
  expect(kept()).toEqual(["(other)/(other)", "a/one", "a/two", "b/idle"]);
  again.release();
  take("a", "five");
  expect(kept()).toEqual(["(other)/(other)", "a/five", "a/two", "b/idle"]);
  take("c", "new");
  expect(take("d", "late").series.labels.stage).toBe("(other)");
  expect(kept()).toEqual(["(other)/(other)", "a/five", "a/two", "c/new"]);
});

test("a time that makes no sense leaves a histogram as it was", () => {
  const times = new RecordTimes();
  for (const time of [NaN, 20, -1, Infinity]) times.add(2, time);
  expect(times).toMatchObject({ records: 2, sum: 20 });
  expect(times.buckets.at(-1)).toEqual({ bound: Infinity, records: 2 });
});
