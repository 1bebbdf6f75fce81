import type { Metadata } from "next";

export const metadata: Metadata = { title: "Logs" };

export { LogSearchPage as default } from "@/logs/search/log-search-page";
