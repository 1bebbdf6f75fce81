import { ScrollText, SearchX } from "lucide-react";
import { useState, type ReactElement } from "react";
import { AuditLogDocument, type AuditFilter, type AuditRowFragment } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { Button } from "@/ui/button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { Pager, usePaging } from "@/ui/pager";
import { AuditEntryDialog } from "./audit-entry-dialog";
import { NO_FILTERS, type Filters } from "./audit-filter";
import { AuditTable } from "./audit-table";

interface AuditEntriesProps {
  filter: AuditFilter;
  onFilter: (changes: Partial<Filters>) => void;
}

export function AuditEntries({ filter, onFilter }: AuditEntriesProps): ReactElement {
  const paging = usePaging(filter);
  const { data, latest, error, refetch } = useLiveCachedQuery(AuditLogDocument, { filter, ...paging.variables });
  const [opened, setOpened] = useState<AuditRowFragment>();
  const page = latest?.auditLog;

  if (error) return <QueryError error={error} retry={refetch} />;
  if (!page || (!data && page.nodes.length === 0)) return <Loading what="the audit log" />;
  if (page.nodes.length === 0) {
    return Object.entries(filter).some(([name, value]) => value && name in NO_FILTERS) ? (
      <EmptyState
        icon={SearchX}
        title="No entry matches"
        action={<Button onClick={() => onFilter(NO_FILTERS)}>Clear filters</Button>}
      >
        Try another word or other dates.
      </EmptyState>
    ) : (
      <EmptyState icon={ScrollText} title="Nothing is recorded yet">
        Each change and each sign-in appears here.
      </EmptyState>
    );
  }
  return (
    <div className="panel overflow-hidden">
      <AuditTable entries={page.nodes} onOpen={setOpened} />
      <Pager paging={paging} page={page} />
      {opened && <AuditEntryDialog entry={opened} onFilter={onFilter} onClose={() => setOpened(undefined)} />}
    </div>
  );
}
