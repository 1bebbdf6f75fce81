import { defineConfig } from "@playwright/test";
import { findChromium } from "./fixtures/chromium.ts";

const executablePath = findChromium();

if (!executablePath) {
  const advice = "Chromium was not found: install it, or set CHROMIUM_PATH.";
  if (process.env.CI === "true") throw new Error(advice);
  // Workers read this file too, and once is enough.
  if (process.env.TEST_WORKER_INDEX === undefined) console.warn(`Skipping the browser tests. ${advice}`);
}

export default defineConfig({
  testDir: ".",
  testMatch: "*.spec.ts",
  outputDir: "test-results",
  reporter: "list",
  forbidOnly: process.env.CI === "true",
  // Each worker starts a server and a PostgreSQL of its own.
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  use: {
    viewport: { width: 1440, height: 900 },
    locale: "en-GB",
    timezoneId: "Europe/Paris",
    // Drawing animations without a GPU takes CPU from the server.
    contextOptions: { reducedMotion: "reduce" },
    screenshot: "only-on-failure",
    launchOptions: { executablePath, args: ["--disable-gpu", "--disable-quic"] },
  },
});
