import { cut, type DataMap, type InputField, shrinkToFit, VERDICTS } from "@millrace/core";
import type { InputBlockElement, KnownBlock, ModalView } from "@millrace/plugins";
import { z } from "zod";
import { hashSecret } from "../access/random-secrets.ts";
import { MAX_COMMENT } from "../approvals/answers.ts";
import { aside, type Link, MAX_TEXT, type Note, noteMessage, plain, section, sentence, wellFormed } from "./blocks.ts";
import { elementOf, textOf, valueOf } from "./elements.ts";
import type { InModal } from "./payloads.ts";

export const COMMENT_BLOCK = "comment";
export const INPUT_BLOCK = "input:";
const [MAX_TITLE, MAX_LABEL, MAX_BLOCK_ID] = [24, 2000, 255];

const EXAMPLES: Record<string, string> = {
  DURATION: "Such as PT1H30M.",
  ARRAY: 'A list, such as ["a", "b"].',
  MULTISELECT: 'A list, such as ["a", "b"].',
};

const flow = { namespace: z.string(), flowId: z.string() };
const channel = z.object({ id: z.string(), name: z.string() });

/** What a modal is for. It travels with the modal, and gives no right to anything. */
export const subjectSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("answer"), id: z.string(), decision: z.enum(VERDICTS) }),
  z.object({ kind: z.literal("run"), ...flow }),
  z.object({ kind: z.literal("command"), ...flow, command: z.string(), text: z.string(), channel }),
]);
export type Subject = z.output<typeof subjectSchema>;

export interface Entries {
  readonly inputs: DataMap;
  readonly comment?: string;
}

/** Something that asks for inputs and is then done, by someone who has been found to be allowed. */
export interface Dialog {
  readonly subject: Subject;
  readonly heading: string;
  /** On the button. */
  readonly action: string;
  readonly comment?: "required" | "optional";
  /** Where the same can be done in the browser. */
  readonly page: Link;
  fields(inputs: DataMap): Promise<readonly InputField[]>;
  /** `key` is the same when it is the same request again. */
  finish(entries: Entries, key: string): Promise<Note>;
}

/** A secret is not to pass through Slack, and a file can't. */
export function isAskable({ id, type, itemType }: Pick<InputField, "id" | "type" | "itemType">): boolean {
  return (
    ![type, itemType].some((one) => one === "SECRET" || one === "FILE") && (INPUT_BLOCK + id).length <= MAX_BLOCK_ID
  );
}

export function askedOf(fields: readonly InputField[]): InputField[] {
  return fields.filter((field) => field.enabled && isAskable(field));
}

export function entriesOf({ state }: InModal["view"]): Entries {
  const blocks = Object.entries(state.values).map(
    ([id, elements]) => [id, valueOf(Object.values(elements)[0] ?? {})] as const,
  );
  const inputs = blocks.filter(([id]) => id.startsWith(INPUT_BLOCK));
  return {
    inputs: new Map(inputs.map(([id, value]) => [id.slice(INPUT_BLOCK.length), value])),
    comment: textOf(new Map(blocks).get(COMMENT_BLOCK)),
  };
}

/** With a `complaint`, even an empty one, it also says what is wrong with each entry. */
export function formView(
  dialog: Dialog,
  fields: readonly InputField[],
  entries: Entries,
  complaint?: string,
): ModalView {
  const depended = new Set(fields.flatMap(({ dependsOn }) => dependsOn));
  const inputs = askedOf(fields).map((field) => {
    const problem = complaint !== undefined && entries.inputs.has(field.id) ? field.problem : undefined;
    return inputBlock(field, entries.inputs, problem, depended.has(field.id));
  });
  return {
    type: "modal",
    title: plain(dialog.action, MAX_TITLE),
    submit: plain(dialog.action, MAX_TITLE),
    close: plain("Cancel"),
    private_metadata: metadataOf(dialog.subject),
    blocks: [
      section(dialog.heading),
      ...(complaint ? [aside(`⚠ ${complaint}`)] : []),
      ...inputs,
      ...(dialog.comment ? [commentBlock(dialog, entries)] : []),
    ],
  };
}

export function noteView(note: Note): ModalView {
  return { type: "modal", title: plain("Millrace"), close: plain("Close"), blocks: noteMessage(note).blocks };
}

function inputBlock(
  field: InputField,
  inputs: DataMap,
  problem: string | undefined,
  isDependedOn: boolean,
): KnownBlock {
  const { id, displayName, description, required, defaults, dependsOn } = field;
  const given = textOf(inputs.get(id));
  // A default that follows other inputs is not filled in, or it would stay as it is when they change.
  const initial = inputs.has(id) ? given : field.prefill || (dependsOn.length === 0 && defaults) || undefined;
  const element = elementOf(field, initial && wellFormed(initial));
  const hints = [
    problem && `⚠ ${sentence(`it ${problem}`)}`,
    given && given.length > MAX_TEXT && "⚠ What you gave is too long for a form in Slack. Enter it again.",
    description && cut(description, 500),
    defaults && defaults !== initial && `If it is left empty: ${cut(defaults, 200)}`,
    element.type === "plain_text_input" && EXAMPLES[field.type],
    element.type === "plain_text_input" && field.values?.length && `Choices: ${cut(field.values.join(", "), 500)}`,
  ].filter(Boolean);
  // One that is empty and not missed has a default that is kept from us.
  const hasDefault = defaults !== undefined || (given === undefined && !field.problem);
  return {
    type: "input",
    block_id: INPUT_BLOCK + id,
    label: plain(displayName ?? id, MAX_LABEL),
    hint: hints.length > 0 ? plain(hints.join("\n"), MAX_LABEL) : undefined,
    optional: !required || hasDefault,
    dispatch_action: isDependedOn,
    element: { ...element, action_id: actionIdOf(element) },
  };
}

/** Slack keeps an entry through an update if the element keeps its id, which it must not once its choices change. */
function actionIdOf(element: InputBlockElement): string {
  return hashSecret(JSON.stringify([element.type, "options" in element && element.options]));
}

function commentBlock({ comment }: Dialog, entries: Entries): KnownBlock {
  return {
    type: "input",
    block_id: COMMENT_BLOCK,
    label: plain("Comment"),
    optional: comment === "optional",
    element: {
      type: "plain_text_input",
      action_id: "value",
      multiline: true,
      max_length: Math.min(MAX_COMMENT, MAX_TEXT),
      initial_value: entries.comment,
    },
  };
}

function metadataOf(subject: Subject): string {
  return shrinkToFit(
    (cap) => JSON.stringify(subject.kind === "command" ? { ...subject, text: cut(subject.text, cap) } : subject),
    (text) => text.length <= MAX_TEXT,
  );
}
