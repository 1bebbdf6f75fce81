import { useState, type ReactElement } from "react";
import { useViewer } from "@/shell/use-viewer";
import { Button } from "@/ui/button";
import { Snippet } from "@/ui/snippet";
import { curlCall, graphqlCall, START_MUTATION, type Call } from "./calls";

const FORMS = ["curl", "GraphQL"] as const;

/** The call that the form would make, to copy into a script. */
export function SameCall(props: Omit<Call, "origin" | "tenant">): ReactElement {
  const [form, setForm] = useState<(typeof FORMS)[number]>();
  const call = { ...props, origin: location.origin, tenant: useViewer().tenant.id };
  return (
    <div className="flex flex-col gap-3 border-t pt-3">
      <div className="flex items-center gap-2">
        <span className="mr-auto text-muted">The same call as</span>
        {FORMS.map((name) => (
          <Button
            key={name}
            size="small"
            aria-expanded={form === name}
            className="aria-expanded:border-accent aria-expanded:bg-accent/10"
            onClick={() => setForm(form === name ? undefined : name)}
          >
            {name}
          </Button>
        ))}
      </div>
      {form === "curl" && <Curl call={call} />}
      {form === "GraphQL" && <Graphql call={call} />}
    </div>
  );
}

function Curl({ call }: { call: Call }): ReactElement {
  const text = curlCall(call);
  if (text === undefined)
    return <p className="text-muted">A label’s key has a colon, which only the GraphQL call can send.</p>;
  return (
    <>
      <Snippet title="Command" text={text} />
      <p className="text-xs text-muted">
        For bash, zsh or sh. Set MILLRACE_TOKEN to an API token, and any INPUT_ variable to its secret. Files are read
        from the current folder.
      </p>
    </>
  );
}

function Graphql({ call }: { call: Call }): ReactElement {
  const { variables, uploads } = graphqlCall(call);
  return (
    <>
      {uploads.length > 0 && <Snippet title="Uploads" text={uploads.join("\n")} />}
      <Snippet title="Mutation" text={START_MUTATION} />
      <Snippet title="Variables" text={variables} />
      <p className="text-xs wrap-anywhere text-muted">
        Post it to {call.origin}/graphql with the header “Authorization: Bearer” and an API token. Fill in any secret,
        and the uri that each upload answers with.
      </p>
    </>
  );
}
