import { printJson } from "@millrace/core";
import { findWebhook, receiveWebhook, type WebhookRequest } from "@millrace/services";
import { closeSignal } from "../../http/messages.ts";
import { bodyOf, toLists, tooLarge } from "../call.ts";
import { executionJson } from "./json.ts";
import { readForm } from "../form.ts";
import type { RestRoute } from "../router.ts";

export const webhookRoute: RestRoute = {
  methods: ["GET", "POST", "PUT"],
  pattern: "executions/webhook/{namespace}/{flowId}/{key}",
  async answer(call) {
    const [{ app, request, query, tenant = "main" }, [namespace = "", flowId = "", key = ""]] = [call, call.path];
    // The key comes first, so that a stranger's body is never held in memory.
    const opened = await findWebhook(app, { tenant, namespace, flowId, key });
    const body = await bodyOf(call);
    const headers = new Map(Object.entries(request.headersDistinct).map(([name, values = []]) => [name, values]));
    const delivery: WebhookRequest = {
      headers,
      parameters: toLists(query),
      body,
      readForm: (take) =>
        readForm(request.headers, body, {
          take: async (name, filename, content, contentType) =>
            void (await take({ name, filename, contentType, body: content })),
          textBytes: app.settings.limits.requestBytes,
          tooLarge: () => tooLarge(call),
        }),
    };
    const answer = await receiveWebhook(app, opened, delivery, closeSignal(request));
    if (!answer) return { status: 204 };
    return { ...answer, body: answer.body ?? printJson(await executionJson(app, answer.execution)) };
  },
};
