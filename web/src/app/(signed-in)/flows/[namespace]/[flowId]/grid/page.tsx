import type { Metadata } from "next";
import type { ReactElement } from "react";
import { FlowGridPage } from "@/grid/flow-grid-page";
import type { FlowKey } from "@/navigation/paths";

interface Props {
  params: Promise<FlowKey>;
}

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Grid of ${(await params).flowId}` };
}

export default async function Page({ params }: Props): Promise<ReactElement> {
  return <FlowGridPage {...await params} />;
}
