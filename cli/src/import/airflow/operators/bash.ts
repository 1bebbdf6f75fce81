import { AIRFLOW_EXIT } from "@millrace/plugins/airflow-package";
import type { Written } from "../../format.ts";
import { passwordsIn } from "../../passwords.ts";
import type { TaskDraft } from "../task-draft.ts";

const TYPE = "scripts.shell.Commands";

/** As in Airflow, only the last command's exit code counts. */
export const BASH_DEFAULTS = {
  type: TYPE,
  values: { interpreter: ["bash", "-c"], failFast: false, skipOnExitCode: AIRFLOW_EXIT.skipped },
};

/** Sends the last line of the output as the XCom. */
const PUSH = String.raw`printf '\n::{"outputs":{"return_value":"%s"}}::\n' "$(tail -n 1 "$output" | sed -e 's/[[:space:]]*$//' -e 's/[\\"]/\\&/g' -e $'s/\t/\\\\t/g' | tr -d '\000-\037')"`;

export function bashTask(draft: TaskDraft): Written {
  const { dag, task } = draft;
  dag.uses.add("bash");
  // The DAG folder is at another path wherever the task runs.
  const { folder } = dag.from.source;
  const moved = (text: string): string =>
    text.replace(new RegExp(`${folder.replace(/\W/g, "\\$&")}(?![\\w.-])`, "g"), "{{ workingDir }}");
  const [written, cwd] = [draft.required("bash_command"), draft.text("cwd")];
  const command = moved(written);
  // One in an address has been reported as the file was read.
  if (passwordsIn(written).some(([start, end]) => written[end] !== "@" && !/[{`]/.test(written.slice(start, end))))
    draft.note("its command seems to hold a password, which stays in the flow. Use secret('NAME')");
  const usesFiles = command !== written || (cwd !== undefined && moved(cwd) !== cwd);
  if (usesFiles) dag.uses.add("files");
  const pushes = (draft.flag("do_xcom_push", "xcom_push") ?? true) && dag.learned.pulled.has(task.name);
  const skips = draft.data("skip_on_exit_code", "skip_exit_code");
  // A task never has the server's environment, so there is none to keep or drop.
  draft.take("append_env");
  if (!/^utf-?8$/i.test(draft.word("output_encoding") ?? "utf-8")) draft.note("its output is read as UTF-8");
  return {
    type: TYPE,
    namespaceFiles: usesFiles ? { enabled: true } : undefined,
    env: draft.data("env"),
    beforeCommands: cwd === undefined ? undefined : [`cd ${asWord(moved(cwd))} || exit`],
    commands: pushes
      ? [
          "output=$(mktemp); trap 'rm -f \"$output\"' EXIT",
          `(\n${command}\n) 2>&1 | tee "$output"; code=\${PIPESTATUS[0]}`,
          '[ "$code" = 0 ] || exit "$code"',
          PUSH,
        ]
      : [command],
    skipOnExitCode: draft.isNone("skip_on_exit_code") || draft.isNone("skip_exit_code") ? [] : skips,
  };
}

/** Whatever the template renders stays one word. */
function asWord(template: string): string {
  return /^[\w./-]+$/.test(template) ? template : `"$(cat <<'WORD'\n${template}\nWORD\n)"`;
}
