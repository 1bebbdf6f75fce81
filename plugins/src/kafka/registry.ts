import { type Abilities, TaskFailure } from "@millrace/core";
import { LRUCache } from "lru-cache";
import { z } from "zod";
import { readWhole } from "../files/byte-streams.ts";
import { type AvroType, parseAvro } from "./avro-schema.ts";
import { Unreadable } from "./bytes.ts";
import type { Settings } from "./settings.ts";

const MAX_ANSWER_BYTES = 2 ** 20;
const MAX_REFERENCES = 100;
const NO_SUCH_SCHEMA = 40403;

const answer = z.object({
  id: z.int().optional(),
  schema: z.string().optional(),
  schemaType: z.string().optional(),
  references: z.array(z.object({ subject: z.string(), version: z.int() })).nullish(),
  error_code: z.int().optional(),
  message: z.string().optional(),
});
type Answer = z.output<typeof answer>;

export interface Registered {
  readonly id: number;
  readonly type: AvroType;
}

/** A schema registry with Confluent's API. */
export class Registry {
  private readonly urls: readonly URL[];
  private readonly authorization?: string;
  private readonly types = new LRUCache<number, AvroType | Unreadable>({ max: 1000 });

  constructor(
    settings: Settings,
    private readonly abilities: Pick<Abilities, "http" | "signal">,
  ) {
    const key = "schema.registry.url";
    this.urls = settings
      .required(key, "AVRO needs a schema registry")
      .split(",")
      .map((url) => (URL.canParse(url) ? new URL(url) : settings.refuse(key, "must be one or more URLs")));
    settings.choice("basic.auth.credentials.source", ["USER_INFO", "URL"]);
    settings.choice("bearer.auth.credentials.source", ["STATIC_TOKEN"]);
    const inUrl = this.urls.find(({ username }) => username);
    const user =
      settings.text("basic.auth.user.info") ??
      settings.text("schema.registry.basic.auth.user.info") ??
      (inUrl && decodeURIComponent(`${inUrl.username}:${inUrl.password}`));
    const token = settings.text("bearer.auth.token");
    this.authorization = user ? `Basic ${Buffer.from(user).toString("base64")}` : token && `Bearer ${token}`;
  }

  /** Only the registry's own word makes a record unreadable. If it is down, no record is passed over. */
  async typeOf(id: number): Promise<AvroType> {
    const type =
      this.types.get(id) ??
      (await this.ask(`schemas/ids/${id}`)
        .then((found) => this.parse(found))
        .catch((error: unknown) => {
          if (error instanceof Unreadable) return new Unreadable(`schema ${id}: ${error.message}`);
          throw error;
        }));
    this.types.set(id, type);
    if (type instanceof Unreadable) throw type;
    return type;
  }

  async idOf(subject: string, schema: string, mayRegister: boolean): Promise<number> {
    const path = `subjects/${encodeURIComponent(subject)}${mayRegister ? "/versions" : ""}`;
    return idIn(await this.ask(path, JSON.stringify({ schema })));
  }

  async latest(subject: string): Promise<Registered> {
    const found = await this.ask(`subjects/${encodeURIComponent(subject)}/versions/latest`);
    return { id: idIn(found), type: await this.parse(found) };
  }

  private async parse(root: Answer): Promise<AvroType> {
    const [schemas, seen]: [string[], Set<string>] = [[], new Set()];
    const gather = async ({ schema, schemaType = "AVRO", references }: Answer): Promise<void> => {
      if (schema === undefined) throw new TaskFailure("the schema registry gave no schema");
      if (schemaType !== "AVRO") throw new Unreadable(`it is ${schemaType}, and not Avro`);
      for (const { subject, version } of references ?? []) {
        const path = `subjects/${encodeURIComponent(subject)}/versions/${version}`;
        if (seen.has(path)) continue;
        if (seen.add(path).size > MAX_REFERENCES) throw new TaskFailure("a schema has too many references");
        await gather(await this.ask(path));
      }
      schemas.push(schema);
    };
    await gather(root);
    return parseAvro(schemas).catch((error: Error) => {
      throw new TaskFailure(`a schema in the registry can't be used: ${error.message}`);
    });
  }

  private async ask(path: string, body?: string, index = 0): Promise<Answer> {
    const { origin, pathname } = this.urls[index] as URL;
    const headers: [string, string][] = [["content-type", "application/vnd.schemaregistry.v1+json"]];
    if (this.authorization) headers.push(["authorization", this.authorization]);
    try {
      const { status, body: chunks } = await this.abilities.http.request({
        ...{ url: `${origin}${pathname.replace(/\/?$/, "/")}${path}`, method: body ? "POST" : "GET", headers, body },
        ...{ followRedirects: false, idleTimeout: 30_000, signal: this.abilities.signal },
      });
      const said = await answerIn(chunks);
      if (status === 200 && said) return said;
      if (said?.error_code === NO_SUCH_SCHEMA) throw new Unreadable("the registry does not have it");
      throw new TaskFailure(`the schema registry answered ${status} to ${path}: ${said?.message ?? "not in its JSON"}`);
    } catch (error) {
      if (error instanceof TaskFailure && index + 1 < this.urls.length) return this.ask(path, body, index + 1);
      throw error;
    }
  }
}

function idIn({ id }: Answer): number {
  if (id === undefined) throw new TaskFailure("the schema registry gave no id");
  return id;
}

async function answerIn(body: AsyncIterable<Uint8Array>): Promise<Answer | undefined> {
  const tooLarge = (): Error => new TaskFailure("the schema registry's answer is larger than 1 MiB");
  const bytes = await readWhole(body, MAX_ANSWER_BYTES, tooLarge);
  try {
    return answer.parse(JSON.parse(bytes.toString()));
  } catch {
    return undefined;
  }
}
