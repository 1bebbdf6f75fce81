import type { AssignedJob } from "@millrace/core";
import { packForContainer, type JobFolder, unpackFromContainer } from "../folder-transfer.ts";
import type { PodApi } from "./api.ts";
import { exec } from "./exec.ts";
import { FILES_IN, FILES_OUT } from "./manifest.ts";

/** Moves a job's folder through the two containers that wait for it. */
export class PodFiles {
  constructor(
    private readonly api: PodApi,
    private readonly pod: string,
    private readonly job: JobFolder & Pick<AssignedJob, "signal" | "channel">,
  ) {}

  async send(): Promise<void> {
    const { workingDir, signal, channel } = this.job;
    // Which user the task's container runs as is known only to its image.
    const pack = (): AsyncIterable<Uint8Array> => packForContainer(workingDir, { access: "anyone", channel });
    let bytes = 0;
    for await (const chunk of pack()) {
      signal.throwIfAborted();
      bytes += chunk.length;
    }
    const script = `umask 0; head -c ${bytes} | tar -x -o -f - -C "$0"`;
    await this.run(FILES_IN, ["sh", "-c", script, workingDir], pack());
  }

  /** `folder` is the job's as the pod knows it, which in a resumed pod is that of an earlier attempt. */
  fetch(folder: string): Promise<void> {
    const { api, pod, job } = this;
    const argv = ["tar", "-c", "-f", "-", "-C", folder, "."];
    return unpackFromContainer(job, exec(api, { pod, container: FILES_OUT, argv, signal: job.signal }));
  }

  /** Lets one of the two end. That may cut this very command short, so only the pod's status tells if it worked. */
  async dismiss(container: string): Promise<void> {
    await this.run(container, ["sh", "-c", `: > ${container}`]).catch(() => undefined);
  }

  private async run(container: string, argv: string[], input?: AsyncIterable<Uint8Array>): Promise<void> {
    const output = exec(this.api, { pod: this.pod, container, argv, input, signal: this.job.signal });
    while (!(await output.next()).done);
  }
}
