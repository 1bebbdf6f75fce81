import type { Metadata } from "next";

export const metadata: Metadata = { title: "Workers and queues" };

export { WorkersPage as default } from "@/instance/workers-page";
