import { useEffect, useRef, useState } from "react";
import { uploadInput } from "@/files/upload";
import { describeError } from "@/graphql/errors";

interface Upload {
  sending: { file: File; sent: number } | undefined;
  problem: string | undefined;
  setProblem: (problem: string | undefined) => void;
  /** Gives the file's address, or nothing if it failed or was cancelled. */
  upload: (file: File) => Promise<string | undefined>;
  cancel: () => void;
}

/** A field's uploads, one at a time. The one under way ends with the field. */
export function useUpload(namespace: string): Upload {
  const running = useRef<AbortController>(null);
  const [sending, setSending] = useState<Upload["sending"]>();
  const [problem, setProblem] = useState<string>();

  useEffect(() => () => running.current?.abort(), []);

  async function upload(file: File): Promise<string | undefined> {
    running.current = new AbortController();
    const { signal } = running.current;
    setProblem(undefined);
    setSending({ file, sent: 0 });
    try {
      return await uploadInput(namespace, file, { signal, onProgress: (sent) => setSending({ file, sent }) });
    } catch (failure) {
      if (!signal.aborted) setProblem(describeError(failure));
      return undefined;
    } finally {
      setSending(undefined);
    }
  }

  return { sending, problem, setProblem, upload, cancel: () => running.current?.abort() };
}
