/// <reference lib="dom" />
import { chromium, type Locator, type Page } from "@playwright/test";
import { findChromium } from "../../../e2e/fixtures/chromium.ts";
import { ADMIN, type MillraceClient } from "../clients.ts";
import { atMost, race, type Result, summarize, under } from "../measure.ts";
import type { Rig } from "../rig.ts";

const LARGE = "10,000 task runs and 100,000 lines";
const LINES_PER_RUN = 10;
const FRAMES = 240;
/** A pause that people notice. */
const LONGEST_FRAME_MS = 100;

export async function pages(rig: Rig): Promise<Result[]> {
  const { client, url } = await rig.millrace(await rig.database());
  const [large, small] = [await execute(client, 10_000), await execute(client, 10)];
  const browser = await chromium.launch({ executablePath: findChromium() });
  try {
    const page = await browser.newPage({ baseURL: url, viewport: { width: 1440, height: 900 } });
    await page.goto(small);
    await page.getByLabel("Email").fill(ADMIN.MILLRACE_ADMIN_EMAIL);
    await page.getByLabel("Password").fill(ADMIN.MILLRACE_ADMIN_PASSWORD);
    await page.getByRole("button", { name: "Sign in" }).click();
    await page.getByRole("log").waitFor();

    const opens = await race([() => open(page, large), () => open(page, small)], { clients: 1, runs: 1, rounds: 9 });
    await open(page, large);
    await page.getByRole("button", { name: "Children of each" }).click();
    await page.locator('[data-row="5"]').waitFor();
    return [
      atMost(`Opening the page of ${LARGE}`, opens, "10 and 100", 2),
      await scroll("its timeline", page.locator('[data-row="0"]')),
      await scroll("its log", page.getByRole("log")),
    ];
  } finally {
    await browser.close();
  }
}

/** Runs a loop of this many task runs, and gives the path of its page. */
async function execute(client: MillraceClient, size: number): Promise<string> {
  const flowId = `page${size}`;
  const message = Array.from({ length: LINES_PER_RUN }, (_, line) => `item {{ taskrun.value }}, line ${line}`);
  const tasks = [{ id: "say", type: "core.log.Log", message }];
  const run = await client.flow(flowId, [
    { id: "each", type: "core.flow.ForEach", values: `{{ range(1, ${size}) }}`, tasks },
  ]);
  await run();
  const { nodes } = await client.ask<{ nodes: { id: string }[] }>(
    'query($flowId: String) { executions(filter: { namespace: "bench", flowId: $flowId }) { nodes { id } } }',
    { flowId },
  );
  return `/executions/${nodes[0]?.id}`;
}

/** It looks at every frame. A locator looks ever more rarely, which would round the time up. */
async function open(page: Page, path: string): Promise<void> {
  await page.goto(path, { waitUntil: "commit" });
  await page.waitForFunction(
    () => document.querySelector("[data-row]") && document.querySelector('[role="log"]')?.textContent.includes("item "),
  );
}

/** Scrolls what holds this element away from the end that it is at: three rows a frame, and now and then a leap. */
async function scroll(what: string, inside: Locator): Promise<Result> {
  const frames = await inside.evaluate(async (element, count) => {
    let scroller: Element | null = element;
    while (scroller && getComputedStyle(scroller).overflowY !== "auto") scroller = scroller.parentElement;
    if (!scroller || scroller.scrollHeight < 2 * scroller.clientHeight) throw new Error("there is nothing to scroll");
    scroller.scrollIntoView({ block: "center" });
    const direction = scroller.scrollTop > 0 ? -1 : 1;
    const times: number[] = [];
    for (let last = await new Promise(requestAnimationFrame); times.length < count;) {
      const deltaY = direction * (times.length % 40 === 39 ? scroller.scrollHeight / 10 : 100);
      scroller.dispatchEvent(new WheelEvent("wheel", { deltaY, bubbles: true }));
      scroller.scrollTop += deltaY;
      const now = await new Promise(requestAnimationFrame);
      times.push(now - last);
      last = now;
    }
    return times;
  }, FRAMES);
  const median = `median frame ${summarize(frames, 0).p50.toFixed(1)} ms`;
  return under(`The longest frame while scrolling ${what}`, Math.max(...frames), LONGEST_FRAME_MS, " ms", median);
}
