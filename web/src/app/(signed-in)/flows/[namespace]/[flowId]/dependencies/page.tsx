import type { Metadata } from "next";
import type { ReactElement } from "react";
import { FlowDependenciesPage } from "@/graph/dependencies/flow-dependencies-page";
import type { FlowKey } from "@/navigation/paths";

interface Props {
  params: Promise<FlowKey>;
}

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Dependencies of ${(await params).flowId}` };
}

export default async function Page({ params }: Props): Promise<ReactElement> {
  return <FlowDependenciesPage {...await params} />;
}
