import { OperationTypeNode, type OperationDefinitionNode } from "graphql";
import { useEffect, useRef, useState } from "react";
import { describeError } from "@/graphql/errors";
import { createSocket } from "@/graphql/socket";
import { indentJson } from "./indent-json";
import { readVariables } from "./operation";

const EVENTS_KEPT = 50;

interface Request {
  query: string;
  variables: string;
  operation?: OperationDefinitionNode;
}

interface Progress {
  running: boolean;
  status: string;
  /** A subscription's are newest first. */
  answers: string[];
  problem?: string;
}

/** It goes past the app's own client, so that an answer is shown as it came and never enters the pages' cache. */
async function* send(tenant: string, request: Request, signal: AbortSignal): AsyncGenerator<string> {
  const named = { query: request.query, operationName: request.operation?.name?.value };
  const written = request.variables.trim() || "{}";
  const variables = readVariables(written);
  if (request.operation?.operation === OperationTypeNode.SUBSCRIPTION) {
    const events = createSocket(() => tenant).iterate({ ...named, variables });
    signal.addEventListener("abort", () => void events.return?.());
    try {
      for await (const event of events) yield JSON.stringify(event);
    } catch (errors) {
      if (!Array.isArray(errors)) throw new Error("The connection was lost.", { cause: errors });
      yield JSON.stringify({ errors });
    }
    return;
  }
  const response = await fetch("/graphql", {
    method: "POST",
    headers: { "content-type": "application/json", "x-tenant": tenant },
    // The variables go as they were typed, with all their digits.
    body: `${JSON.stringify(named).slice(0, -1)},"variables":${written}}`,
    signal,
  });
  if (!response.headers.get("content-type")?.includes("json"))
    throw new Error(`The server answered with the status ${response.status}.`);
  yield await response.text();
}

export function useRun(tenant: string): Progress & { run: (request: Request) => Promise<void>; stop: () => void } {
  const [progress, setProgress] = useState<Progress>({ running: false, status: "", answers: [] });
  const current = useRef<AbortController>(null);
  useEffect(() => () => current.current?.abort(), []);

  async function run(request: Request): Promise<void> {
    const { signal } = (current.current = new AbortController());
    const isLive = request.operation?.operation === OperationTypeNode.SUBSCRIPTION;
    const began = performance.now();
    let [answers, count]: [string[], number] = [[], 0];
    const show = (running: boolean, status: string, problem?: string): void => {
      if (!signal.aborted) setProgress({ running, status, answers, problem });
    };
    show(true, isLive ? "Listening" : "Waiting");
    try {
      for await (const answer of send(tenant, request, signal)) {
        answers = [indentJson(answer), ...answers].slice(0, EVENTS_KEPT);
        if (isLive) show(true, `Listening: ${++count} so far, newest first`);
      }
      show(false, isLive ? `Ended after ${count}, newest first` : `${Math.round(performance.now() - began)} ms`);
    } catch (error) {
      show(false, "", describeError(error));
    }
  }

  function stop(): void {
    current.current?.abort();
    setProgress((last) => ({ ...last, running: false, status: "Stopped" }));
  }

  return { ...progress, run, stop };
}
