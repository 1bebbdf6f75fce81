import type { Metadata } from "next";

export const metadata: Metadata = { title: "Dependencies" };

export { DependenciesPage as default } from "@/graph/dependencies/dependencies-page";
