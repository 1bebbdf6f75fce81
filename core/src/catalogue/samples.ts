// Inputs and conditions share their schemas among several types, so what tells those apart is kept here.

type Properties = Readonly<Record<string, unknown>>;

export const INPUT_SAMPLES: Readonly<Record<string, readonly [summary: string, properties: Properties]>> = {
  STRING: ["Text.", { id: "name", defaults: "world" }],
  INT: ["A whole number.", { id: "count", defaults: 10, min: 1 }],
  FLOAT: ["A number that may have a fraction.", { id: "threshold", defaults: 0.5 }],
  DURATION: ["An ISO 8601 duration, such as PT5M.", { id: "patience", defaults: "PT5M" }],
  DATE: ["A date, such as 2042-12-03.", { id: "day" }],
  TIME: ["A time of day, such as 10:15:30.", { id: "opening" }],
  DATETIME: ["A date and time with a zone.", { id: "since" }],
  BOOL: ["True or false.", { id: "dry_run", defaults: false }],
  URI: ["An address with a scheme.", { id: "address", defaults: "https://example.com" }],
  EMAIL: ["An email address.", { id: "recipient" }],
  SECRET: ["Text that is stored encrypted, and masked wherever it is shown.", { id: "token" }],
  SELECT: ["One of several choices.", { id: "environment", values: ["staging", "production"] }],
  MULTISELECT: ["Any number of several choices.", { id: "regions", values: ["eu", "us"] }],
  ARRAY: ["A list of values of one type.", { id: "ids", itemType: "INT" }],
  YAML: ["Any value, written as YAML.", { id: "options" }],
  ION: ["Any value, written as Ion.", { id: "record" }],
  JSON: ["Any value, written as JSON.", { id: "payload" }],
  FILE: ["An uploaded file.", { id: "report", allowedFileExtensions: [".csv"] }],
  FORM: ["A group of inputs.", { id: "customer", inputs: [{ id: "name", type: "STRING" }] }],
};

const FLOW = { namespace: "company.team", flowId: "extract" };
const WEEKEND = { type: "core.condition.Weekend" };
const DAYTIME = { after: "08:00:00Z", before: "18:00:00Z" };
const BOTH = { conditions: [WEEKEND, { type: "core.condition.TimeBetween", ...DAYTIME }] };

/** By the last word of the type. One that is not here needs no properties. */
export const CONDITION_SAMPLES: Readonly<Record<string, Properties>> = {
  DateTimeBetween: { after: "2030-01-01T00:00:00Z" },
  TimeBetween: DAYTIME,
  DayWeek: { dayOfWeek: "MONDAY" },
  DayWeekInMonth: { dayOfWeek: "MONDAY", dayInMonth: "FIRST" },
  PublicHoliday: { country: "FR" },
  ExecutionStatus: { in: ["FAILED", "WARNING"] },
  ExecutionFlow: FLOW,
  Flow: FLOW,
  ExecutionNamespace: { namespace: "company", comparison: "PREFIX" },
  FlowNamespace: { namespace: "company.team" },
  ExecutionLabels: { labels: { team: "data" } },
  ExecutionOutputs: { expression: "{{ trigger.outputs.rows > 0 }}" },
  HasRetryAttempt: { in: ["FAILED"] },
  Expression: { expression: "{{ flow.namespace == 'prod' }}" },
  And: BOTH,
  Or: BOTH,
  Not: { conditions: [WEEKEND] },
  Multiple: {
    window: "P1D",
    conditions: {
      extracted: { type: "core.condition.ExecutionFlow", ...FLOW },
      checked: { type: "core.condition.ExecutionFlow", ...FLOW, flowId: "check" },
    },
  },
};
