import { useApolloClient } from "@apollo/client/react";
import {
  createContext,
  useCallback,
  useContext,
  useEffect,
  useEffectEvent,
  useState,
  type ReactElement,
  type ReactNode,
} from "react";
import { TenantChangedDocument, type ChangeKind } from "@/generated/graphql";
import { follow } from "@/graphql/follow";
import { ConnectionNotice } from "./connection-notice";
import { paced } from "./paced";

const EVERY_KIND: readonly ChangeKind[] = ["EXECUTIONS", "EDITS"];

/** Approvals have a subscription of their own, because not everybody may hear of each. */
export type Topic = ChangeKind | "APPROVALS";

const ChangesContext = createContext(new EventTarget());

/** One subscription keeps every page up to date. */
export function ChangesProvider({ children }: { children: ReactNode }): ReactElement {
  const client = useApolloClient();
  const [changes] = useState(() => new EventTarget());
  const [failures, setFailures] = useState(0);

  useEffect(() => {
    const tell = (kinds: readonly ChangeKind[]): void =>
      kinds.forEach((kind) => changes.dispatchEvent(new Event(kind)));
    return follow({
      subscribe: () => client.subscribe({ query: TenantChangedDocument, fetchPolicy: "no-cache" }),
      // A connection names every kind at first, which makes up for whatever happened while there was none.
      onData: ({ tenantChanged }) => {
        setFailures(0);
        tell(tenantChanged);
      },
      // Asking at each try keeps the pages moving behind a proxy that lets no socket through.
      onInterrupted: () => {
        setFailures((count) => count + 1);
        tell(EVERY_KIND);
      },
      onRefused: () => undefined,
      onEnded: () => "resume",
    });
  }, [client, changes]);

  return (
    <ChangesContext value={changes}>
      {children}
      {/* One break that is mended at the first try is not worth a word. */}
      <ConnectionNotice isLost={failures > 1} />
    </ChangesContext>
  );
}

/** For a provider that hears of changes in another way. */
export function useAnnouncer(): (topic: Topic) => void {
  const changes = useContext(ChangesContext);
  return useCallback((topic) => void changes.dispatchEvent(new Event(topic)), [changes]);
}

/** Calls `refresh` after changes of these kinds: one call at a time, and for a hidden page once it is shown again. */
export function useChanges(kinds: readonly Topic[], refresh: () => Promise<unknown>): void {
  const changes = useContext(ChangesContext);
  const onChange = useEffectEvent(refresh);
  const names = kinds.join(" ");

  useEffect(() => {
    const stopped = new AbortController();
    const { signal } = stopped;
    const { soon } = paced(() => onChange(), signal);
    for (const name of names.split(" ")) changes.addEventListener(name, soon, { signal });
    return () => stopped.abort();
  }, [changes, names]);
}
