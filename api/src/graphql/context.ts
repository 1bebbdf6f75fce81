import {
  type Actor,
  type App,
  authenticate,
  type Credentials,
  type Entrance,
  type FlowKey,
  identify,
  lastExecutions,
  may,
  type Person,
  ServiceError,
  type ShownExecution,
  summarizeTasks,
  type TaskSummary,
} from "@millrace/services";
import DataLoader from "dataloader";

export interface Caller {
  readonly credentials: () => Promise<Credentials | undefined>;
  readonly tenant?: string;
  readonly entrance: Entrance;
  /** Whether it is the web app's own server that calls, on a browser's behalf. */
  readonly isWebApp: boolean;
}

/** What the resolvers of one operation share. */
export interface Context extends Pick<Caller, "entrance" | "isWebApp"> {
  readonly app: App;
  /** Authenticates on first use, so the few fields that need no sign-in simply don't ask. */
  readonly actor: () => Promise<Actor>;
  /** For what is done outside any tenant, even by someone who is a member of none. */
  readonly person: () => Promise<Person>;
  /** Undefined for a caller who is not signed in. */
  readonly personIfAny: () => Promise<Person | undefined>;
  /** Looks the caller up anew, and `actor` gives that from then on. It throws if they have been locked out since. */
  readonly checkAgain: () => Promise<Actor>;
  /** Makes the next call for the caller look them up anew, and count as a request. */
  readonly forget: () => void;
  /** Aborts once the caller is no longer there to be answered. */
  readonly gone: () => AbortSignal;
  readonly lastExecution: DataLoader<FlowKey, ShownExecution | undefined>;
  readonly taskSummaries: DataLoader<ShownExecution, readonly TaskSummary[]>;
}

export function createContext(shared: App, caller: Caller, gone: Context["gone"]): Context {
  // The items of a list are resolved side by side, so what each of their fields reads takes one statement for them all.
  const app = { ...shared, database: shared.database.batchingReads() };
  const { credentials, tenant, entrance, isWebApp } = caller;
  let known: Promise<Actor> | undefined;
  let someone: Promise<Person> | undefined;
  const lookUp = async (): Promise<Actor> => authenticate(app, await credentials(), entrance, tenant);
  const actor = (): Promise<Actor> =>
    (known ??= lookUp().then(async (found) => {
      // An admin must be able to get in and revoke whatever is using up the quota.
      const isAdminsBrowser = entrance.door === "web" && may(found, "access:write");
      if (!isAdminsBrowser) await app.quotas.countRequest(found.tenant);
      return found;
    }));
  const checkAgain = async (): Promise<Actor> => (known = Promise.resolve(await lookUp()));
  const person = (): Promise<Person> => (someone ??= credentials().then((given) => identify(app, given, entrance)));
  const personIfAny = (): Promise<Person | undefined> =>
    person().catch((error: unknown) => {
      if (error instanceof ServiceError && error.code === "UNAUTHENTICATED") return undefined;
      throw error;
    });
  // A subscription keeps its context for all its events, so the loader batches but does not cache.
  const lastExecution = new DataLoader(async (flows: readonly FlowKey[]) => lastExecutions(app, await actor(), flows), {
    cache: false,
  });
  const taskSummaries = new DataLoader(
    async (executions: readonly ShownExecution[]) => summarizeTasks(app, await actor(), executions),
    { cache: false, maxBatchSize: 50 },
  );
  const forget = (): void => (known = someone = undefined);
  return {
    app,
    forget,
    entrance,
    isWebApp,
    actor,
    person,
    personIfAny,
    checkAgain,
    gone,
    taskSummaries,
    lastExecution,
  };
}
