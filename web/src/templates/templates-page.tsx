"use client";

import { Blocks, Plus } from "lucide-react";
import Link from "next/link";
import { useSearchParams } from "next/navigation";
import type { ReactElement } from "react";
import { SourcePanel } from "@/editor/source-panel";
import { TemplateDocument, TemplatesDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import { useNamespace } from "@/namespace/use-namespace";
import { TEMPLATE_PARAMETER, templatePath } from "@/navigation/paths";
import { Ago } from "@/time/time";
import { ButtonLink } from "@/ui/button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { Pager, usePaging } from "@/ui/pager";
import { StackingTable } from "@/ui/stacking-table";
import { TemplateEditor, TemplateName } from "./template-editor";

export function TemplatesPage(): ReactElement {
  const { id: namespace, permissions } = useNamespace();
  const templateId = useSearchParams().get(TEMPLATE_PARAMETER);
  const editable = permissions.includes("flow:write");
  if (templateId) return <OpenTemplate key={templateId} {...{ namespace, templateId, editable }} />;
  if (templateId === "" && editable) return <TemplateEditor namespace={namespace} />;
  return <TemplateList namespace={namespace} editable={editable} />;
}

interface Home {
  namespace: string;
  editable: boolean;
}

function OpenTemplate({ namespace, templateId, editable }: Home & { templateId: string }): ReactElement {
  const { latest, error, refetch } = useLiveQuery(TemplateDocument, { namespace, templateId }, ["EDITS"]);
  if (!latest) return error ? <QueryError error={error} retry={refetch} /> : <Loading what="the template" />;
  const { template } = latest;
  if (editable) return <TemplateEditor namespace={namespace} template={template} reload={refetch} />;
  const toolbar = (
    <>
      <TemplateName namespace={namespace} name={templateId} />
      <p className="text-muted">Revision {template.revision}, read-only</p>
    </>
  );
  return <SourcePanel kind="template" source={template.source} toolbar={toolbar} />;
}

function TemplateList({ namespace, editable }: Home): ReactElement {
  const paging = usePaging({ namespace });
  const { latest, error, refetch } = useLiveQuery(TemplatesDocument, { namespace, ...paging.variables }, ["EDITS"]);
  if (!latest) return error ? <QueryError error={error} retry={refetch} /> : <Loading what="the templates" />;

  const { templates } = latest;
  const create = editable && (
    <ButtonLink variant="primary" icon={Plus} href={templatePath(namespace, "")}>
      New template
    </ButtonLink>
  );
  const purpose = "A template is a list of tasks that flows share. They run it with a core.flow.Template task.";
  if (templates.nodes.length === 0)
    return (
      <EmptyState icon={Blocks} title="No templates yet" action={create}>
        {purpose}
      </EmptyState>
    );
  return (
    <>
      <div className="flex flex-wrap items-center justify-between gap-3">
        <p className="text-muted">{purpose}</p>
        {create}
      </div>
      <StackingTable
        label="Templates"
        rows={templates.nodes.map((template) => ({ ...template, id: template.templateId }))}
        columns={{
          Template: ({ id }) => (
            <Link href={templatePath(namespace, id)} className="link">
              {id}
            </Link>
          ),
          Revision: ({ revision }) => revision,
          Saved: ({ savedAt }) => <Ago instant={savedAt} />,
          Author: ({ savedBy }) => savedBy,
        }}
      />
      {(templates.pageInfo.hasNextPage || paging.offset > 0) && <Pager paging={paging} page={templates} />}
    </>
  );
}
