import type { ReactElement } from "react";
import type { InstanceStatus } from "@/generated/graphql";
import { Notice } from "@/ui/notice";
import { countOf } from "@/values/count";
import { ageOf } from "./status";

/** What is wrong, and what to do about it. */
export function StatusWarnings({ status }: { status: InstanceStatus }): ReactElement {
  const { backends, missingRoles, workerGroups, overdueTimers, overdueErrands } = status;
  return (
    <div className="flex flex-col gap-2 empty:hidden [&_code]:text-code">
      {workerGroups
        .filter(({ unserved }) => unserved)
        .map(({ name, waiting }) => (
          <Notice key={name} tone="bad">
            The worker group <b>{name}</b> has {countOf(waiting, "attempt")} waiting and no worker. Start one with the
            group in <code>MILLRACE_WORKER_GROUPS</code>.
          </Notice>
        ))}
      {missingRoles.map((role) => (
        <Notice key={role} tone="bad">
          No process has the {role} role, so executions can’t go on. Start one with{" "}
          <code>millrace start --roles {role}</code>.
        </Notice>
      ))}
      {backends.length > 1 && (
        <Notice tone="bad">
          Some processes queue on Redis and some on PostgreSQL, so they miss each other’s work. Give them all the same{" "}
          <code>MILLRACE_REDIS_URL</code>.
        </Notice>
      )}
      {Object.entries({ timer: overdueTimers, errand: overdueErrands }).map(
        ([noun, { count, since }]) =>
          since && (
            <Notice key={noun} tone="caution">
              {countOf(count, noun)} overdue, the oldest by {ageOf(since, status)}. Schedulers hand them out and workers
              run them: look at their logs and their load.
            </Notice>
          ),
      )}
    </div>
  );
}
