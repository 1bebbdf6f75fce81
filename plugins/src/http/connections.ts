import type { HttpRequest } from "@millrace/core";
import type { Dispatcher } from "undici";
import { type AddressRule, ANY_ADDRESS } from "./address-rule.ts";
import { guardedLookup, refusalOfLiteral } from "./guard.ts";
import { socksConnector } from "./socks.ts";

/** undici fixes the route per agent. Flows choose the route, so the number of agents needs a bound. */
const MAX_AGENTS = 16;

/** How a connection is made. One is used again only by a request that would make it in the same way. */
export interface Route extends Pick<HttpRequest, "trustsAnyCertificate" | "caCertificate" | "proxy"> {
  readonly timeout: number;
}

type Undici = typeof import("undici");

/** Keep-alive connections, each to an address that the rule allows. */
export class Connections {
  private readonly agents = new Map<string, Dispatcher>();

  constructor(private readonly rule: AddressRule) {}

  async request(options: Dispatcher.RequestOptions, route: Route): Promise<Dispatcher.ResponseData> {
    const undici = await import("undici");
    return this.agent(undici, route).request(options);
  }

  /** Cuts off any request that is under way. */
  async close(): Promise<void> {
    const agents = [...this.agents.values()];
    this.agents.clear();
    await Promise.all(agents.map((agent) => agent.destroy()));
  }

  private agent(undici: Undici, route: Route): Dispatcher {
    const key = JSON.stringify(route);
    const known = this.agents.get(key);
    if (known) return known;
    const agent = this.create(undici, route);
    const [oldest] = this.agents;
    if (oldest && this.agents.size >= MAX_AGENTS) {
      this.agents.delete(oldest[0]);
      void oldest[1].close();
    }
    this.agents.set(key, agent);
    return agent;
  }

  private create(undici: Undici, { timeout, trustsAnyCertificate, caCertificate, proxy }: Route): Dispatcher {
    const tls = { timeout, ca: caCertificate, ...(trustsAnyCertificate && { rejectUnauthorized: false }) };
    if (proxy) {
      if (this.rule !== ANY_ADDRESS)
        throw new Error("an untrusted tenant can't use a proxy, since the addresses that it reaches can't be checked");
      if ("host" in proxy)
        return new undici.Agent({ connect: socksConnector(proxy, timeout, undici.buildConnector(tls)) });
      const { origin: uri, authorization: token } = proxy;
      return new undici.ProxyAgent({ uri, token, proxyTunnel: false, requestTls: tls, proxyTls: { timeout } });
    }
    const connect = undici.buildConnector({ ...tls, lookup: guardedLookup(this.rule), autoSelectFamily: true });
    return new undici.Agent({
      connect: (target, callback) => {
        const refusal = refusalOfLiteral(this.rule, target.hostname);
        if (refusal) queueMicrotask(() => callback(refusal, null));
        else connect(target, callback);
      },
    });
  }
}
