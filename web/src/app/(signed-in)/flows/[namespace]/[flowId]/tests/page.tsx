import type { Metadata } from "next";
import type { ReactElement } from "react";
import { FlowTestsPage } from "@/test-suites/flow-tests-page";
import type { FlowKey } from "@/navigation/paths";

interface Props {
  params: Promise<FlowKey>;
}

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Tests of ${(await params).flowId}` };
}

export default async function Page({ params }: Props): Promise<ReactElement> {
  return <FlowTestsPage {...await params} />;
}
