import type { WorkerTask } from "@millrace/core";
import { ansibleCli } from "./cli/ansible.ts";
import { awsCli } from "./cli/aws.ts";
import { dbtCli } from "./cli/dbt.ts";
import { terraformCli } from "./cli/terraform.ts";
import { languageTasks } from "./languages.ts";
import { oldBash, oldNode, oldPython } from "./legacy.ts";
import { nodeCommands, nodeScript } from "./node.ts";
import { pythonCommands, pythonScript } from "./python/tasks.ts";
import { shellCommands, shellScript } from "./shell.ts";

export const scriptTasks: readonly WorkerTask[] = [
  ...[shellCommands, shellScript, pythonCommands, pythonScript, nodeCommands, nodeScript],
  ...languageTasks,
  ...[dbtCli, terraformCli, ansibleCli, awsCli],
  ...[oldBash, oldPython, oldNode],
];
