"use client";

import { Layers, Plus } from "lucide-react";
import type { ReactElement } from "react";
import { PoolsDocument, type Pool } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import { holds } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { StateBadge } from "@/states/state-badge";
import { DialogButton } from "@/ui/dialog-button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { Occupancy } from "@/ui/occupancy";
import { PageHeader } from "@/ui/page-header";
import { StackingTable } from "@/ui/stacking-table";
import { PoolDialog } from "./pool-dialog";

export function PoolsPage(): ReactElement {
  const mayWrite = holds(useViewer(), "pool:write");
  const { latest, error, refetch } = useLiveQuery(PoolsDocument, {}, ["EXECUTIONS", "EDITS"]);
  const pools = latest?.pools;
  const dialog = (close: () => void, pool?: Pool): ReactElement => (
    <PoolDialog pool={pool} pools={pools ?? []} onSaved={refetch} onClose={close} />
  );
  const resize = (pool: Pool): ReactElement => (
    <DialogButton size="small" aria-label={`Resize ${pool.name}`} dialog={(close) => dialog(close, pool)}>
      Resize
    </DialogButton>
  );

  function content(): ReactElement {
    if (!pools) return error ? <QueryError error={error} retry={refetch} /> : <Loading what="pools" />;
    if (pools.length === 0) {
      return (
        <EmptyState icon={Layers} title="No pools yet">
          A pool keeps flows from overloading something that they share, such as a database. Once there is one, a task
          joins it with <code className="text-code">pool: its-name</code>.
        </EmptyState>
      );
    }
    return (
      <StackingTable
        label="Pools"
        rows={pools.map((pool) => ({ ...pool, id: pool.name }))}
        columns={{
          Pool: ({ name }) => name,
          Slots: ({ slots }) =>
            slots === 0 ? <StateBadge state="PAUSED" label="None: closed" /> : slots.toLocaleString(),
          Held: ({ held, slots }) => <Occupancy taken={held} total={slots} />,
          Waiting: ({ waiting }) =>
            waiting === 0 ? "None" : <StateBadge state="QUEUED" label={`${waiting.toLocaleString()} waiting`} />,
        }}
        actions={mayWrite ? resize : undefined}
      />
    );
  }

  return (
    <>
      <PageHeader
        title="Pools"
        description="Limits on how many tasks run at once, across all of the tenant’s flows."
        actions={
          mayWrite && (
            <DialogButton variant="primary" icon={Plus} dialog={(close) => dialog(close)}>
              New pool
            </DialogButton>
          )
        }
      />
      {content()}
    </>
  );
}
