import type pg from "pg";

type Statement = pg.QueryConfig<unknown[]>;
type Answer = Pick<pg.QueryResult, "rows" | "rowCount">;

interface Read {
  readonly statement: Statement;
  readonly answer: (answer: Promise<Answer>) => void;
}

/** PostgreSQL plans each branch of a union by itself, so a longer one saves little. */
const MAX_BATCH = 100;

const READS = /^\s*(SELECT|WITH)\b/;
const HAS_EFFECTS = /\b(INSERT|UPDATE|DELETE|SHARE|nextval|set_config|pg_\w+)\b/;

/**
 * Stands in for the pool. Reads that have the same text, and are asked before the process next waits, go as the branches
 * of one UNION ALL. Each keeps its own conditions, order and limit, and together they take one connection and one trip.
 */
export class ReadBatcher {
  private readonly waiting = new Map<string, Read[]>();

  constructor(readonly pool: pg.Pool) {}

  readonly query = ((given: string | Statement, values?: unknown[]): Promise<Answer> => {
    const statement = typeof given === "string" ? { text: given, values } : given;
    const { text } = statement;
    if (!READS.test(text) || HAS_EFFECTS.test(text)) return this.pool.query(statement);
    // A tick that a promise asks for comes after every promise that is ready, however long their chains are.
    if (this.waiting.size === 0) queueMicrotask(() => process.nextTick(() => this.flush()));
    const reads = this.waiting.get(text) ?? [];
    this.waiting.set(text, reads);
    return new Promise((answer) => reads.push({ statement, answer }));
  }) as pg.Pool["query"];

  private flush(): void {
    for (const reads of this.waiting.values()) while (reads.length > 0) this.send(reads.splice(0, MAX_BATCH));
    this.waiting.clear();
  }

  private send(reads: readonly Read[]): void {
    // If the union fails, each goes alone, so that one bad value fails only the read that has it.
    const together = reads.length > 1 ? this.union(reads).catch(() => undefined) : Promise.resolve(undefined);
    reads.forEach(({ statement, answer }, branch) => {
      answer(
        together.then((found): Answer | Promise<Answer> => {
          const rows = found?.[branch];
          return rows ? { rows, rowCount: rows.length } : this.pool.query(statement);
        }),
      );
    });
  }

  private async union(reads: readonly Read[]): Promise<object[][]> {
    const values: unknown[] = [];
    const branches = reads.map(({ statement }, branch) => {
      const text = statement.text.replace(/\$(\d+)/g, (_, number: string) => `$${Number(number) + values.length}`);
      values.push(...(statement.values ?? []));
      return `SELECT ${branch} AS batch_branch, * FROM (${text}) asked`;
    });
    const { rows } = await this.pool.query<{ batch_branch: number }>(branches.join("\nUNION ALL "), values);
    const found = reads.map((): object[] => []);
    for (const { batch_branch: branch, ...row } of rows) found[branch]?.push(row);
    return found;
  }
}
