import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import kafkajs from "kafkajs";
import { hasPrograms, isLacking } from "../needs.ts";

const JARS = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "millrace/kafka");
const JAVA = ["-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-cp", `${JARS}/*`];
const SECURITY = "org.apache.kafka.common.security";
export const PASSWORD = "open-sesame";

export type Broker = Awaited<ReturnType<typeof startBroker>>;

export function hasBroker(): boolean {
  if (existsSync(join(JARS, "pom.xml"))) return hasPrograms("java", "keytool", "openssl");
  return isLacking("Kafka's jars are absent. plugins/test/kafka/fetch-broker gets them");
}

async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** One node in KRaft mode. Its TLS listener wants a client's certificate, and one certificate serves both sides. */
export async function startBroker() {
  const folder = mkdtempSync(join(tmpdir(), "millrace-kafka-"));
  const run = (program: string, ...rest: string[]) => promisify(execFile)(program, rest, { cwd: folder });
  const read = (name: string) => readFileSync(join(folder, name));
  const subject = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  await run("openssl", ...`req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem ${subject}`.split(" "));
  writeFileSync(join(folder, "both.pem"), Buffer.concat([read("key.pem"), read("cert.pem")]));

  const [ports, began] = [await freePorts(5), Date.now()];
  const [plain = "", sasl = "", tls = "", saslTls = "", controller] = ports.map((port) => `127.0.0.1:${port}`);
  const listeners = `PLAINTEXT://${plain},SASL_PLAINTEXT://${sasl},SSL://${tls},SASL_SSL://${saslTls}`;
  const logins = ["sasl_plaintext", "sasl_ssl"].flatMap((name) => [
    `listener.name.${name}.plain.sasl.jaas.config=${SECURITY}.plain.PlainLoginModule required user_ada="${PASSWORD}";`,
    `listener.name.${name}.scram-sha-256.sasl.jaas.config=${SECURITY}.scram.ScramLoginModule required;`,
    `listener.name.${name}.scram-sha-512.sasl.jaas.config=${SECURITY}.scram.ScramLoginModule required;`,
  ]);
  const settings = `process.roles=broker,controller node.id=1 log.dirs=data
    controller.quorum.voters=1@${controller} controller.listener.names=CONTROLLER
    listeners=${listeners},CONTROLLER://${controller} advertised.listeners=${listeners}
    listener.security.protocol.map=CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_PLAINTEXT:SASL_PLAINTEXT,SASL_SSL:SASL_SSL
    sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512 ssl.client.auth=required
    ssl.keystore.type=PEM ssl.keystore.location=both.pem ssl.truststore.type=PEM ssl.truststore.location=cert.pem
    offsets.topic.replication.factor=1 offsets.topic.num.partitions=1 transaction.state.log.min.isr=1
    transaction.state.log.replication.factor=1 transaction.state.log.num.partitions=1
    group.initial.rebalance.delay.ms=0 group.min.session.timeout.ms=500 log.cleaner.dedupe.buffer.size=2000000
    num.network.threads=1 num.io.threads=2`;
  writeFileSync(join(folder, "server.properties"), [...settings.split(/\s+/), ...logins].join("\n"));
  const users = [256, 512].flatMap((bits) => ["--add-scram", `SCRAM-SHA-${bits}=[name=ada,password=${PASSWORD}]`]);
  const format = "kafka.tools.StorageTool format -c server.properties -t bWlsbHJhY2UtdGVzdHMtMQ".split(" ");
  await run("java", ...JAVA, ...format, ...users);

  const server = spawn("java", [...JAVA, "kafka.Kafka", "server.properties"], { cwd: folder });
  const exited = once(server, "exit");
  let said = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => (said += chunk));
  const stop = async () => {
    server.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true });
  };
  const client = new kafkajs.Kafka({ brokers: [plain], logLevel: 0, connectionTimeout: 30_000 });
  const admin = client.admin();
  try {
    while (!(await accepts(ports[0] ?? 0))) {
      if (server.exitCode !== null) throw new Error(`Kafka did not start: ${said}`);
      await sleep(100);
    }
    await admin.connect();
  } catch (error) {
    await stop();
    throw error;
  }

  return {
    ...{ plain, sasl, tls, saslTls, admin, run, read },
    async createTopic(topic: string, numPartitions = 1, compression = "producer") {
      const configEntries = [{ name: "compression.type", value: compression }];
      await admin.createTopics({ topics: [{ topic, numPartitions, configEntries }], waitForLeaders: false });
      // It is there once it can be asked for its offsets.
      for (let tries = 0; !(await admin.fetchTopicOffsets(topic).catch(() => tries++ > 100));) await sleep(20);
    },
    committed: async (groupId: string, topic: string) =>
      (await admin.fetchOffsets({ groupId, topics: [topic] })).flatMap(({ partitions }) =>
        partitions.toSorted((a, b) => a.partition - b.partition).map(({ offset }) => Number(offset)),
      ),
    async send(topic: string, values: readonly string[]) {
      const producer = client.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
      await producer.connect();
      // One time for all, so that nothing but its id tells a topic from an earlier one.
      await producer.send({ topic, messages: values.map((value) => ({ value, timestamp: String(began) })) });
      await producer.disconnect();
    },
    stop: () => admin.disconnect().finally(stop),
  };
}

async function accepts(port: number) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect").then(
    () => Boolean(socket.destroy()),
    () => false,
  );
}
