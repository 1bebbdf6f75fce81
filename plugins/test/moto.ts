import { spawn } from "node:child_process";

/** moto takes any keys. With these and its address, an AWS client has no reason to look for credentials. */
export const MOTO_KEYS = { accessKeyId: "testing", secretAccessKey: "testing" };
export const MOTO_REGION = "us-east-1";

export interface Moto {
  readonly url: string;
  stop(): void;
}

/** A local imitation of AWS. It takes seconds to start, so share one among the tests of a file. */
export async function startMoto(): Promise<Moto> {
  process.env.AWS_EC2_METADATA_DISABLED = "true";
  const env = { PATH: process.env.PATH, HOME: process.env.HOME, AWS_EC2_METADATA_DISABLED: "true" };
  const server = spawn("moto_server", ["-H", "127.0.0.1", "-p", "0"], { env, stdio: ["ignore", "ignore", "pipe"] });
  const url = await new Promise<string>((ready, fail) => {
    let said = "";
    server.stderr.on("data", function listen(chunk) {
      const [, address] = /Running on (http:\/\/[\d.]+:\d+)\s/.exec((said += String(chunk))) ?? [];
      if (!address) return;
      server.stderr.off("data", listen).resume();
      ready(address);
    });
    server.on("error", fail).on("exit", () => fail(new Error(`moto_server did not start: ${said}`)));
  });
  return { url, stop: () => void server.kill("SIGKILL") };
}
