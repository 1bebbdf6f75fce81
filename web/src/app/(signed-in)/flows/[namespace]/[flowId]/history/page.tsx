import type { Metadata } from "next";
import type { ReactElement } from "react";
import { HistoryPage } from "@/editor/history/history-page";
import type { FlowKey } from "@/navigation/paths";

interface Props {
  params: Promise<FlowKey>;
}

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `History of ${(await params).flowId}` };
}

export default async function Page({ params }: Props): Promise<ReactElement> {
  return <HistoryPage {...await params} />;
}
