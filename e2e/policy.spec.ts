import { signInAt } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

test("a script that finds its way into a page does not run", async ({ page, violations }) => {
  await signInAt(page, "/tokens");
  await page.route("/tokens", async (route) => {
    const response = await route.fetch();
    const injected = `<script>window.ran = true</script><img src="data:," onerror="window.ran = true">`;
    await route.fulfill({ response, body: (await response.text()).replace("</body>", `${injected}</body>`) });
  });
  await page.reload();
  await expect(page.getByRole("button", { name: "New token" })).toBeVisible();

  await expect.poll(() => violations.length).toBe(2);
  expect(violations.splice(0).map((violation) => violation.split(" in ")[0])).toEqual([
    "script-src-elem blocked inline",
    "script-src-attr blocked inline",
  ]);
  expect(await page.evaluate(() => "ran" in window)).toBe(false);
});

test("each response has a nonce of its own, whatever the request says", async ({ request }) => {
  const nonces = new Set<string | undefined>();
  for (const path of ["/sign-in", "/sign-in", "/no-such-page"]) {
    const response = await request.get(path, { headers: { "content-security-policy": "script-src 'nonce-mine'" } });
    const policy = response.headers()["content-security-policy"];
    const nonce = policy?.match(/script-src 'nonce-([^']+)' 'strict-dynamic';/)?.[1];
    expect(policy).toContain("object-src 'none'; base-uri 'none'; frame-ancestors 'none'");
    expect(new Set((await response.text()).match(/ nonce="[^"]+"/g))).toEqual(new Set([` nonce="${nonce}"`]));
    nonces.add(nonce);
  }
  expect(nonces.size).toBe(3);
});
