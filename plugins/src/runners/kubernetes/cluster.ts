import { readFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import type { ConnectionOptions } from "node:tls";
import { type Abilities, type KubernetesSettings, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { basicAuthorization } from "../../http/hops.ts";
import type { Connection } from "./properties.ts";

/** Where a cluster is, and who we are to it. */
export interface Cluster {
  readonly url: string;
  readonly namespace?: string;
  readonly tls: ConnectionOptions;
  /** Asked for each request, because a service account's token is replaced from time to time. */
  readonly authorization: () => Promise<string | undefined>;
}

type Access = Connection & { readonly tokenFile?: string };

export async function clusterFor(
  config: Connection | undefined,
  { origin, runnerSettings }: Abilities,
): Promise<Cluster> {
  if (
    !origin.trusted &&
    (!config || (config.caCertFile ?? config.clientCertFile ?? config.clientKeyFile) !== undefined)
  ) {
    throw new TaskFailure(
      "this tenant is not trusted, so it can't use the server's credentials or files. " +
        "Give the runner a config with a masterUrl, and a token or certificate data",
    );
  }
  const access: Access = config ?? (await workersOwn(runnerSettings.kubernetes ?? {}));
  const { tokenFile, oauthToken, username, password } = access;
  const basic = password === undefined ? undefined : basicAuthorization(username ?? "", password);
  return {
    url: access.masterUrl.replace(/\/+$/, ""),
    namespace: access.namespace,
    tls: {
      ca: await pem(access.caCertData, access.caCertFile),
      cert: await pem(access.clientCertData, access.clientCertFile),
      key: await pem(access.clientKeyData, access.clientKeyFile),
      passphrase: access.clientKeyPassphrase,
      rejectUnauthorized: !access.trustCerts,
      ...(access.disableHostnameVerification && { checkServerIdentity: () => undefined }),
    },
    async authorization() {
      const token = tokenFile === undefined ? oauthToken : await read(tokenFile);
      return token ? `Bearer ${token.trim()}` : basic;
    },
  };
}

async function workersOwn({ kubeconfig, serviceAccount }: KubernetesSettings): Promise<Access> {
  const text = kubeconfig && (await readFile(kubeconfig, "utf8").catch(() => undefined));
  if (kubeconfig && text) return fromKubeconfig(kubeconfig, text);
  if (!serviceAccount) {
    throw new TaskFailure(
      "the worker has no kubeconfig and is not in a cluster, so the Kubernetes runner needs a config",
    );
  }
  const { url, folder } = serviceAccount;
  const namespace = (await read(join(folder, "namespace"))).trim();
  return { masterUrl: url, namespace, caCertFile: join(folder, "ca.crt"), tokenFile: join(folder, "token") };
}

async function fromKubeconfig(path: string, text: string): Promise<Access> {
  const { parseDocument } = await import("yaml");
  const fields = z.record(z.string(), z.unknown()).catch({});
  const file = fields.parse(parseDocument(text).toJS());
  const named = (kind: string, name: unknown): Record<string, unknown> =>
    fields.parse(
      z
        .array(fields)
        .catch([])
        .parse(file[`${kind}s`])
        .find((one) => one.name === name)?.[kind],
    );
  const context = named("context", file["current-context"]);
  const all = { ...context, ...named("cluster", context.cluster), ...named("user", context.user) };
  const value = (key: string): string | undefined => (typeof all[key] === "string" ? all[key] : undefined);
  const beside = (key: string): string | undefined => value(key) && resolve(dirname(path), value(key) ?? "");

  const masterUrl = value("server");
  if (!masterUrl) throw new TaskFailure("the worker's kubeconfig has no current context. Give the runner a config");
  if (all.exec ?? all["auth-provider"]) {
    throw new TaskFailure(
      "the worker's kubeconfig gets its token from a program, which is not run. Give the runner a config",
    );
  }
  return {
    masterUrl,
    namespace: value("namespace"),
    trustCerts: all["insecure-skip-tls-verify"] === true,
    caCertData: value("certificate-authority-data"),
    caCertFile: beside("certificate-authority"),
    clientCertData: value("client-certificate-data"),
    clientCertFile: beside("client-certificate"),
    clientKeyData: value("client-key-data"),
    clientKeyFile: beside("client-key"),
    oauthToken: value("token"),
    tokenFile: beside("tokenFile"),
  };
}

async function pem(data: string | undefined, file: string | undefined): Promise<string | undefined> {
  if (data) return data.includes("-----BEGIN") ? data : Buffer.from(data, "base64").toString();
  return file ? read(file) : undefined;
}

function read(path: string): Promise<string> {
  return readFile(path, "utf8").catch((cause: NodeJS.ErrnoException) => {
    throw new TaskFailure(`"${path}" could not be read on the worker (${cause.code})`, { cause });
  });
}
