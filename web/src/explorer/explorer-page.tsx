"use client";

import { useQuery } from "@apollo/client/react";
import type { TypedDocumentNode } from "@graphql-typed-document-node/core";
import { buildClientSchema, getIntrospectionQuery, parse, type IntrospectionQuery } from "graphql";
import { useMemo, type ReactElement } from "react";
import { QueryError } from "@/graphql/query-error";
import { Loading } from "@/ui/loading";
import { PageHeader } from "@/ui/page-header";
import { SchemaBrowser } from "./schema-browser";
import { Workbench } from "./workbench";

const INTROSPECTION: TypedDocumentNode<IntrospectionQuery, Record<string, never>> = parse(getIntrospectionQuery());

export function ExplorerPage(): ReactElement {
  const { data, error, refetch } = useQuery(INTROSPECTION, { fetchPolicy: "no-cache" });
  const schema = useMemo(() => data && buildClientSchema(data), [data]);
  return (
    <>
      <PageHeader title="API explorer" description="What you run here is done as you, to this tenant’s real data." />
      {schema ? (
        <div className="grid flex-1 grid-cols-1 gap-4 xl:grid-cols-[minmax(0,1fr)_18rem]">
          <Workbench schema={schema} />
          <SchemaBrowser schema={schema} />
        </div>
      ) : error ? (
        <QueryError error={error} retry={refetch} />
      ) : (
        <Loading what="the schema" />
      )}
    </>
  );
}
