import { useEffect, useEffectEvent, useState } from "react";
import type { FailedCheck, FormFieldFragment } from "@/generated/graphql";
import { afterTypingPause } from "@/time/typing-pause";
import { answerOf, earlierAnswers, inputsToSend, withPrefills, type Answers } from "./answers";

type Inputs = Record<string, string>;

/** What the server makes of the answers so far. */
export interface Resolution {
  fields: FormFieldFragment[];
  checks: FailedCheck[];
}

export interface InputForm extends Resolution {
  inputs: Inputs;
  /** Without the defaults and the prefills. */
  typed: Answers;
  /** The fields and the checks were worked out from these very inputs. */
  settled: boolean;
  textOf: (field: FormFieldFragment) => string;
  /** What is wrong with what the field holds. An empty one is left in peace until the form is sent. */
  problemOf: (field: FormFieldFragment) => string | undefined;
  change: (id: string, text: string) => void;
  uploadTo: string | undefined;
  /** A file is on its way, so the form must not be sent yet. */
  uploading: boolean;
  /** The form is `uploading` until this has ended. */
  waitFor: (upload: Promise<unknown>) => void;
}

interface InputFormOptions {
  /** The namespace that files are uploaded to. Without it, a FILE input takes only an address. */
  uploadTo?: string;
  /** As JSON text. */
  earlierInputs?: string;
}

interface Resolved extends Resolution {
  prefilled: Answers;
  /** Absent until the server has been asked. */
  from?: Inputs;
}

/** Holds a form's answers, and has the server work out what follows from them whenever the typing pauses. */
export function useInputForm(
  emptyFields: FormFieldFragment[],
  resolve: (inputs: Inputs) => Promise<Resolution | undefined>,
  { uploadTo, earlierInputs }: InputFormOptions = {},
): InputForm {
  const [typed, setTyped] = useState(() => earlierAnswers(emptyFields, earlierInputs));
  const [resolved, setResolved] = useState<Resolved>(() => ({
    fields: emptyFields,
    checks: [],
    prefilled: withPrefills(new Map(), emptyFields),
  }));
  const [uploads, setUploads] = useState(0);
  const { fields, checks, prefilled, from } = resolved;
  const inputs = inputsToSend(fields, { typed, prefilled });
  const key = JSON.stringify(inputs);
  const ask = useEffectEvent(resolve);

  useEffect(() => {
    async function refresh(superseded: AbortSignal): Promise<void> {
      const asked = JSON.parse(key) as Inputs;
      // The form works without an answer: sending it reports whatever is wrong, a lost connection too.
      const resolution = await ask(asked).catch(() => undefined);
      if (superseded.aborted || !resolution) return;
      setResolved((before) => {
        const changed = resolution.fields.map(({ id }) => id).filter((id) => asked[id] !== before.from?.[id]);
        return { ...resolution, from: asked, prefilled: withPrefills(before.prefilled, resolution.fields, changed) };
      });
    }
    return afterTypingPause((superseded) => void refresh(superseded));
  }, [key]);

  return {
    fields,
    checks,
    inputs,
    typed,
    settled: JSON.stringify(from) === key,
    textOf: (field) => answerOf(field, { typed, prefilled }) ?? field.defaults ?? "",
    problemOf: ({ id, problem }) => {
      const isCurrent = inputs[id] === from?.[id];
      return isCurrent && problem !== null && problem !== "is required" ? problem : undefined;
    },
    change: (id, text) => setTyped((current) => new Map(current).set(id, text)),
    uploadTo,
    uploading: uploads > 0,
    waitFor(upload) {
      setUploads((count) => count + 1);
      void upload.finally(() => setUploads((count) => count - 1));
    },
  };
}
