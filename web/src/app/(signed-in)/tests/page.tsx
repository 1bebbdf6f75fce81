import type { Metadata } from "next";

export const metadata: Metadata = { title: "Tests" };

export { TestsPage as default } from "@/test-suites/tests-page";
