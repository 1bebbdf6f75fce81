import { TaskFailure } from "@millrace/core";
import { readWhole } from "../../../files/byte-streams.ts";
import { type Callback, createSdkSession, type SdkHttpClient, type SdkRequest, type SdkSession } from "./sdk.ts";
import type { Settings } from "./settings.ts";
import { decodedBody, expectSuccess, type Web } from "./web.ts";

/** Only a result's first rows are in an answer, but one value may take 128 MB. */
export const MAX_ANSWER_BYTES = 160 * 1024 * 1024;

export interface Answer<Content> {
  readonly code?: string | null;
  readonly data: Content;
}

type Outgoing = Parameters<SdkHttpClient["request"]>[0];

/** The SDK's session as promises. Its requests go through the guard, and end when the signal aborts. */
export class Client {
  private readonly sdk: SdkSession;
  private fail?: (error: unknown) => void;
  private service?: string;

  constructor(
    private readonly settings: Settings,
    private readonly web: Web,
    public signal: AbortSignal,
  ) {
    this.sdk = createSdkSession(
      { ...settings.options },
      {
        // The SDK is not told of a failure, because it would go on trying for minutes after a kill.
        request: (request) => void this.exchange(request).catch(this.fail ?? (() => undefined)),
      },
    );
  }

  async logIn(): Promise<void> {
    await this.call((callback) => this.sdk.connect(callback));
  }

  request<Content>(request: SdkRequest): Promise<Answer<Content>> {
    return this.call((callback) => this.sdk.request({ ...request, callback })) as Promise<Answer<Content>>;
  }

  async logOut(): Promise<void> {
    await this.call((callback) => this.sdk.destroy(callback));
  }

  private call(start: (callback: Callback) => void): Promise<unknown> {
    const { signal } = this;
    signal.throwIfAborted();
    let stop = (): void => undefined;
    return new Promise((resolve, reject) => {
      this.fail = reject;
      signal.addEventListener("abort", (stop = () => reject(signal.reason as Error)));
      start((error, result) => (error ? reject(error) : resolve(result)));
    }).finally(() => signal.removeEventListener("abort", stop));
  }

  private async exchange(request: Outgoing): Promise<void> {
    const url = new URL(request.url);
    if (url.pathname.startsWith("/telemetry/")) return;
    // A path that the server gives is put after the address, and must not lead the token elsewhere.
    if (url.origin !== this.settings.origin) throw new TaskFailure("the server's answer names another server");
    for (const [name, value] of Object.entries(request.params ?? {})) url.searchParams.set(name, value);
    const isLogin = url.pathname === "/session/v1/login-request";
    if (isLogin) {
      const { data } = request.json as { data: { SESSION_PARAMETERS: object } };
      Object.assign(data.SESSION_PARAMETERS, this.settings.sessionParameters);
    }
    const body = await this.send(url, request);
    if (isLogin && body.data) {
      // The SDK would keep these for the whole process, where one tenant's server could set them for all.
      this.service = body.data.parameters?.find(({ name }) => name === "SERVICE_NAME")?.value;
      body.data.parameters = [];
    }
    await request.callback(null, { statusCode: 200, body, data: body }, body);
  }

  private async send(
    url: URL,
    { method, headers, json }: Outgoing,
  ): Promise<Answer<{ parameters?: { name: string; value: string }[] } | null>> {
    const own = { "User-Agent": "Millrace", "Accept-Encoding": "gzip" };
    const service: Record<string, string> = this.service ? { "X-Snowflake-Service": this.service } : {};
    // Snowflake knows a statement that is sent again by its requestId, and runs it only once.
    const urlOf = (failures: number): string => {
      if (failures > 0) url.searchParams.set("retryCount", String(failures));
      return url.href;
    };
    const response = await this.web.send(urlOf, {
      method,
      headers: { ...headers, ...own, ...service },
      body: json && JSON.stringify(json),
      signal: this.signal,
    });
    const body = decodedBody(expectSuccess(response, "the server"));
    const bytes = await readWhole(body, MAX_ANSWER_BYTES, () => new TaskFailure("the server's answer is too large"));
    // The id of a stage's key is too long for a float.
    const text = String(bytes).replace(/("smkId"\s*:\s*)(\d+)/g, '$1"$2"');
    try {
      return { ...(JSON.parse(text) as Answer<null>) };
    } catch {
      throw new TaskFailure('the answer is not that of Snowflake. Check the host in "url"');
    }
  }
}
