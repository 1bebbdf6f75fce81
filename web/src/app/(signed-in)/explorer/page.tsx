import type { Metadata } from "next";

export const metadata: Metadata = { title: "API explorer" };

export { ExplorerPage as default } from "@/explorer/explorer-page";
