import { nearest } from "../suggest.ts";
import { currentType, PLUGIN_PREFIX } from "./aliases.ts";

// A type of Kestra's that Millrace lacks is no misspelling, and the nearest name would send its author the wrong way.

const within = (family: string, names: string): string[] => names.split(" ").map((name) => `${family}.${name}`);

/** Packages and types, with what to do without them. */
const SUBSTITUTES: readonly (readonly [names: readonly string[], advice: string])[] = [
  [["gcp", "azure"], "Run the provider's command line in scripts.shell.Commands, or its SDK in scripts.python.Script"],
  [
    within("aws", "athena cloudwatch dynamodb ecr emr eventbridge glue kinesis lambda sns sqs"),
    "Run the AWS CLI in aws.cli.AwsCLI",
  ],
  [
    [
      ...within("jdbc", "as400 clickhouse db2 dremio druid oracle pinot redshift sqlserver sybase trino vertica"),
      ...within("redis", "cli json list pubsub stream"),
      ...["amqp", "cassandra", "elasticsearch", "mongodb", "mqtt", "nats", "neo4j", "opensearch", "pulsar"],
    ],
    "Use its client library in scripts.python.Script",
  ],
  [
    [...within("scripts", "groovy jython nashorn"), "graalvm", "transform"],
    "Transform the data in scripts.python.Script, scripts.node.Script or jdbc.duckdb.Query",
  ],
  [
    within("scripts", "bun deno jbang julia lua powershell"),
    'Run its interpreter in scripts.shell.Commands, with a "containerImage" that has it',
  ],
  [within("serdes", "avro xml"), "Convert the file in scripts.python.Script"],
  [within("fs", "ftp ftps smb"), "Run curl in scripts.shell.Commands"],
  [
    within("git", "NamespaceSync TenantSync"),
    "Use git.SyncFlows or git.PushFlows, and their twins for namespace files",
  ],
  [
    within("notifications", "google opsgenie pagerduty sendgrid sentry telegram twilio whatsapp zenduty"),
    "Call the service with core.http.Request",
  ],
  [["minio"], 'Use the aws.s3 tasks, with "endpointOverride"'],
  [within("docker", "Build Pull Push"), "Run docker in scripts.shell.Commands"],
  [["kubernetes.PodCreate", "kubernetes.core"], "Use kubernetes.Run"],
  [
    ["core.execution.Count", "core.execution.Counts", "core.execution.Resume", "core.trigger.Toggle", "kestra"],
    "Call Millrace's GraphQL API with core.http.Request",
  ],
  [["core.templating.TemplatedTask"], "Choose among written tasks with core.flow.Switch"],
];

const OTHERWISE = "Call the service with core.http.Request or from a script task, or write a plugin";

const isIn = (name: string, type: string): boolean => type === name || type.startsWith(`${name}.`);

/** What to say of a type from a part of Kestra that none of the `known` types is in. Undefined for a mere misspelling. */
export function adviceOnMissing(written: string, known: readonly string[]): string | undefined {
  const type = currentType(written);
  for (const [names, advice] of SUBSTITUTES) {
    const name = names.find((candidate) => isIn(candidate, type));
    // An operator's plugin may bring it.
    if (name && !known.some((other) => isIn(name, other))) return `Millrace lacks Kestra's ${name}. ${advice}.`;
  }
  const [family = "", ...rest] = type.split(".");
  if (!written.startsWith(PLUGIN_PREFIX) || rest.length === 0) return undefined;
  const packages = known.flatMap((other) => other.split(".").slice(0, -1));
  // Short names are all near one another, so for them only a near miss of the whole type counts.
  const isMisspelt = family.length > 6 ? nearest(family, packages) !== undefined : packages.includes(family);
  const tail = `.${rest.join(".")}`;
  if (isMisspelt || (rest.length > 1 && known.some((other) => other.endsWith(tail)))) return undefined;
  return `Millrace has no plugin by that name. ${OTHERWISE}.`;
}
