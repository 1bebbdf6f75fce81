// Every old name that a flow may use. They are replaced while it is read, so the engine sees one dialect.

export const PLUGIN_PREFIX = "io.kestra.plugin.";

/** The packages of Kestra before 0.17, with what became of each. */
const OLD_PACKAGES = [
  ["io.kestra.core.tasks.debugs.", "core.debug."],
  ["io.kestra.core.tasks.executions.", "core.execution."],
  ["io.kestra.core.tasks.flows.", "core.flow."],
  ["io.kestra.core.tasks.log.", "core.log."],
  ["io.kestra.core.tasks.outputs.", "core.output."],
  ["io.kestra.core.tasks.scripts.", "scripts.legacy."],
  ["io.kestra.core.tasks.states.", "core.state."],
  ["io.kestra.core.tasks.storages.", "core.storage."],
  ["io.kestra.core.models.triggers.types.", "core.trigger."],
  ["io.kestra.core.models.conditions.types.", "core.condition."],
] as const;

/** Tasks that went from one plugin to another: their package, their names, and the packages that they were in. */
const MOVES = [
  ["slack.notifications", ["SlackIncomingWebhook", "SlackExecution"], ["notifications.slack", "slack"]],
  ["microsoft365.teams", ["TeamsIncomingWebhook", "TeamsExecution"], ["notifications.teams"]],
  ["discord", ["DiscordIncomingWebhook", "DiscordExecution"], ["notifications.discord"]],
  ["email", ["MailSend", "MailExecution"], ["notifications.mail"]],
  ["redis.string", ["Set", "Get", "Delete"], ["redis"]],
] as const;

const MOVED_TYPES = MOVES.flatMap(([home, names, oldHomes]) =>
  names.flatMap((name) => oldHomes.map((old) => [`${old}.${name}`, `${home}.${name}`] as const)),
);

const OLD_TYPES = new Map<string, string>([
  ...MOVED_TYPES,
  ["core.flow.Worker", "core.flow.WorkingDirectory"],
  ["core.flow.Flow", "core.flow.Subflow"],
  ["core.condition.Variable", "core.condition.Expression"],
  ["core.storage.Purge", "core.execution.PurgeExecutions"],
  ["core.storage.PurgeExecution", "core.storage.PurgeCurrentExecutionFiles"],
  ["aws.runner.Batch", "ee.aws.runner.Batch"],
  ["aws.runner.AwsBatchTaskRunner", "ee.aws.runner.Batch"],
  ["serdes.csv.CsvReader", "serdes.csv.CsvToIon"],
  ["serdes.csv.CsvWriter", "serdes.csv.IonToCsv"],
  ["serdes.json.JsonReader", "serdes.json.JsonToIon"],
  ["serdes.json.JsonWriter", "serdes.json.IonToJson"],
  ["serdes.parquet.ParquetReader", "serdes.parquet.ParquetToIon"],
  ["serdes.parquet.ParquetWriter", "serdes.parquet.IonToParquet"],
  ["fs.http.Download", "core.http.Download"],
  ["fs.http.Request", "core.http.Request"],
  ["fs.http.Trigger", "core.http.Trigger"],
]);

const OLD_SCRIPT_PROPERTIES = { exitOnFailed: "failFast", dockerOptions: "docker", outputsFiles: "outputFiles" };

/** By the title of the schema that has the property. A task's schema is titled by its type. */
const OLD_PROPERTIES = new Map(
  Object.entries<Record<string, string>>({
    flow: { taskDefaults: "pluginDefaults" },
    task: { when: "runIf" },
    input: { name: "id" },
    "core.condition.Multiple": { sla: "timeWindow", timeSLA: "timeWindow" },
    preconditions: { sla: "timeWindow", timeSLA: "timeWindow" },
    retry: { maxAttempt: "maxAttempts" },
    "core.flow.Pause": { delay: "pauseDuration", inputs: "onResume" },
    "ee.flow.HumanTask": { delay: "pauseDuration", inputs: "onResume" },
    "serdes.parquet.IonToParquet": { version: "parquetVersion" },
    "scripts.legacy.Bash": OLD_SCRIPT_PROPERTIES,
    "scripts.legacy.Node": OLD_SCRIPT_PROPERTIES,
    "scripts.legacy.Python": OLD_SCRIPT_PROPERTIES,
  }).map(([title, names]) => [title, new Map(Object.entries(names))]),
);

const OLD_CHOICES = new Map([
  ["BOOLEAN", "BOOL"],
  ["ENUM", "SELECT"],
  ["CANCELED", "CANCELLED"],
  ["NONE_FAILED_OR_SKIPPED", "none_failed_min_one_success"],
  ["DUMMY", "always"],
]);

export function currentType(written: string): string {
  let type = written.startsWith(PLUGIN_PREFIX) ? written.slice(PLUGIN_PREFIX.length) : written;
  for (const [old, current] of OLD_PACKAGES) if (type.startsWith(old)) type = current + type.slice(old.length);
  if (type.startsWith("core.condition.")) type = type.replace(/Condition$/, "");
  return OLD_TYPES.get(type) ?? type;
}

/** A current type or choice, and then every other way to write it. */
export function spellingsOf(current: string): string[] {
  const formerly = (names: Map<string, string>): string[] =>
    [...names].flatMap(([old, now]) => (now === current ? old : []));
  if (!current.includes(".")) return [current, ...formerly(OLD_CHOICES)];
  const names = [current, ...formerly(OLD_TYPES)].flatMap((name) =>
    name.startsWith("core.condition.") ? [name, `${name}Condition`] : name,
  );
  return names.flatMap((name) => [
    name,
    PLUGIN_PREFIX + name,
    ...OLD_PACKAGES.flatMap(([old, now]) => (name.startsWith(now) ? old + name.slice(now.length) : [])),
  ]);
}

/** From each old name of a property to its current one. */
export function oldPropertiesOf(schemaTitle: string | undefined): ReadonlyMap<string, string> {
  return OLD_PROPERTIES.get(schemaTitle ?? "") ?? new Map();
}

/** A current type, and its name in each plugin that it has been in. A default for any of those packages covers it. */
export function homesOf(type: string): string[] {
  return [type, ...MOVED_TYPES.filter(([, current]) => current === type).map(([old]) => old)];
}

/** A current type, spelled with the prefix if the user's was. */
export function spellLike(written: string, type: string): string {
  return written.startsWith("io.") ? PLUGIN_PREFIX + type : type;
}

export function currentProperty(schemaTitle: string | undefined, written: string): string {
  return OLD_PROPERTIES.get(schemaTitle ?? "")?.get(written) ?? written;
}

/** The choice that the text names, in any case and under any of its names. */
export function currentChoice(written: string, choices: readonly string[]): string | undefined {
  if (choices.includes(written)) return written;
  const [upper, type] = [written.toUpperCase(), currentType(written)];
  return choices.find(
    (choice) => choice.toUpperCase() === upper || choice === OLD_CHOICES.get(upper) || choice === type,
  );
}
