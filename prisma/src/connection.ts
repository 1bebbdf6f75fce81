import type { Prisma } from "./generated/client.ts";
import type { Queryable } from "./sql.ts";

/** The pool, or one transaction, both for Prisma and for plain SQL. */
export interface Connection {
  readonly prisma: Prisma.TransactionClient;
  readonly on: Queryable;
}

interface Statement {
  readonly text: string;
  readonly values: unknown[];
}

/** Plain SQL goes through Prisma here, which can't read a column of type `void`. */
export function transactionConnection(prisma: Prisma.TransactionClient): Connection {
  // As in pg, a statement comes either with its values or in an object.
  async function query(given: string | Statement, beside: unknown[] = []): Promise<{ rows: unknown[] }> {
    const { text, values } = typeof given === "string" ? { text: given, values: beside } : given;
    return { rows: await prisma.$queryRawUnsafe<unknown[]>(text, ...values.map((value) => value ?? null)) };
  }
  return { prisma, on: { query } as Queryable };
}
