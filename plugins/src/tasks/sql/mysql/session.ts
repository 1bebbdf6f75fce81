import { Readable } from "node:stream";
import type mysql from "mysql2";
import type { FieldPacket, QueryError, QueryOptions, ResultSetHeader } from "mysql2";
import { exactJson } from "../../serdes/cell-text.ts";
import type { Cell, Reader, Session, Statement } from "../driver.ts";
import { cancelOnServer, type ServerAbilities } from "../server/connect.ts";
import { Feed } from "../server/feed.ts";
import { moveToZone, type Offsets, offsetsOf, printOffset, readOffset } from "../zones.ts";
import { isTimeZone } from "../properties.ts";
import { columnOf, type Raw } from "./columns.ts";
import { cancel, type Link, logOut } from "./connect.ts";
import { mysqlDialect } from "./dialect.ts";
import { type LocalFileAbilities, localFile } from "./local-files.ts";
import type { Settings } from "./settings.ts";

export type MysqlAbilities = ServerAbilities & LocalFileAbilities;

const UNKNOWN_TIME_ZONE = 1298;
const STATE = "SELECT @@sql_mode, @@time_zone, TIMESTAMPDIFF(SECOND, UTC_TIMESTAMP(), NOW())";

export class MysqlSession implements Session {
  dialect = mysqlDialect("");
  readonly secrets: readonly string[];
  hasKeptChanges = false;
  private offsets: Offsets = () => 0;
  /** From when a statement is sent until the server has answered it in full. */
  private isBusy = false;

  constructor(
    private readonly link: Link,
    private readonly settings: Settings,
    private readonly abilities: MysqlAbilities,
  ) {
    this.secrets = [settings.login.password];
  }

  async start(): Promise<void> {
    const { createsDatabase, login, sessionZone, sessionVariables } = this.settings;
    const run = (text: string): Promise<unknown> => this.exchange({ text, values: [] });
    if (createsDatabase && login.database) {
      await run(`CREATE DATABASE IF NOT EXISTS ${this.dialect.quote(login.database)}`);
      await run(`USE ${this.dialect.quote(login.database)}`);
    }
    if (sessionZone !== "SERVER") {
      await run(`SET time_zone = '${sessionZone === "UTC" ? "+00:00" : sessionZone}'`).catch((error: unknown) => {
        if ((error as QueryError).errno !== UNKNOWN_TIME_ZONE) throw error;
        const offset = printOffset(offsetsOf(sessionZone)(Date.now()));
        this.abilities.log("WARN", `The server does not know ${sessionZone}, so the session's zone is ${offset}.`);
        return run(`SET time_zone = '${offset}'`);
      });
    }
    await run(`SET autocommit = 1${sessionVariables ? `, ${sessionVariables}` : ""}`);
    await this.readState();
  }

  async run(statement: Statement, reader?: Reader): Promise<number | undefined> {
    const count = await this.exchange(statement, reader);
    if (/^(\/\*!\d* *)?SET\b.*\btime_zone\b/is.test(statement.text)) await this.readState();
    return count;
  }

  async close(): Promise<void> {
    if (!this.isBusy) return logOut(this.link);
    this.link.socket.destroy();
    await cancelOnServer(this.abilities, (abilities) => cancel(this.link, this.settings, abilities));
  }

  private async readState(): Promise<void> {
    const [rows] = await this.link.connection.promise().query(STATE);
    const [sqlMode = "", zone = "", seconds] = (rows as string[][])[0] ?? [];
    this.dialect = mysqlDialect(sqlMode);
    this.offsets = isTimeZone(zone) ? offsetsOf(zone) : () => Number(seconds) * 1000;
  }

  private async exchange({ text, values }: Statement, reader?: Reader): Promise<number | undefined> {
    const { connection, socket } = this.link;
    const { hasTinyBooleans, properties } = this.settings;
    const { TypedParameter } = (await import("mysql2")).default;
    const parameters = values.map((value) => this.parameterOf(value, TypedParameter));
    if (this.isBusy || socket.destroyed) throw new Error("the connection is closed, or busy with another statement");
    this.isBusy = true;

    const feed = new Feed<Raw>(reader, connection, properties.fetchSize);
    const fail = (error: Error): void => feed.end(error);
    const wanted = offsetsOf(properties.timeZoneId);
    const reading = { hasTinyBooleans, zoned: (local: string) => moveToZone(local, this.offsets, wanted) };
    const options: QueryOptions = {
      sql: text,
      typeCast(field, next) {
        if (field.type === "GEOMETRY" || field.type === "VECTOR") return field.buffer();
        // The client's own reading of such text can be off in the last digit.
        return values.length === 0 && (field.type === "DOUBLE" || field.type === "FLOAT")
          ? field.string("ascii")
          : next();
      },
      // The client would end a file that fails as if it were whole, and the server would keep what it had got.
      infileStreamFactory: (path) =>
        Readable.from(localFile(path, properties.inputFile, this.abilities), { objectMode: false }).on(
          "error",
          (error) => {
            fail(error);
            socket.destroy();
          },
        ),
    };
    let [hasRows, count] = [false, 0];
    connection.on("error", fail);
    (values.length === 0 ? connection.query(options) : connection.execute({ ...options, values: parameters }))
      .on("fields", (fields: unknown) => {
        if (!fields) return;
        hasRows = true;
        feed.begin((fields as FieldPacket[]).map((field) => columnOf(field, reading)));
      })
      .on("result", (row: unknown) => {
        if (Array.isArray(row)) return feed.row(row as Raw[]);
        const { affectedRows, warningStatus } = row as ResultSetHeader;
        count += Number(affectedRows);
        if (text !== "ROLLBACK" || !warningStatus) return;
        this.hasKeptChanges = true;
        this.abilities.log(
          "WARN",
          "Changes to a table that has no transactions, such as MyISAM's, were not rolled back.",
        );
      })
      .on("error", (error) => {
        if (!socket.destroyed) this.isBusy = false;
        fail(error);
      })
      .on("end", () => {
        if (!socket.destroyed) this.isBusy = false;
        feed.end();
      });
    await feed.drain().finally(() => connection.off("error", fail));
    return hasRows ? undefined : count;
  }

  private parameterOf(cell: Cell, TypedParameter: typeof mysql.TypedParameter): unknown {
    if (cell === null || typeof cell !== "object") return cell;
    switch (cell.kind) {
      case "float":
        return Number(cell.text);
      case "bytes":
        return Buffer.from(cell.text, "base64");
      case "list":
      case "map":
        return exactJson(cell);
      case "timestamp": {
        if (!cell.text.includes("T")) return cell.text;
        const bare = (time: string): string => time.replace(/Z$|[+-]\d\d:\d\d$/, "");
        return bare(moveToZone(bare(cell.text), () => readOffset(cell.text), this.offsets));
      }
      default: {
        // As text, a number would be compared as a float.
        const fits = cell.kind === "integer" && BigInt.asIntN(64, BigInt(cell.text)) === BigInt(cell.text);
        return fits ? TypedParameter.LONGLONG(BigInt(cell.text)) : TypedParameter.NEWDECIMAL(cell.text);
      }
    }
  }
}
