import type { LucideIcon } from "lucide-react";
import type { ReactElement } from "react";
import { ConfirmDialog } from "@/ui/confirm-dialog";
import { DialogButton } from "@/ui/dialog-button";
import { countOf } from "@/values/count";
import { actOnEach, type Outcome } from "./outcome";

interface BulkButtonProps<Item> {
  /** Such as ["Disable", "Disabled", "flow"]. */
  words: readonly [verb: string, done: string, noun: string];
  description: string;
  icon: LucideIcon;
  variant?: "danger";
  /** The chosen ones that it suits. With none, it is not offered. */
  items: Item[];
  nameOf: (item: Item) => string;
  act: (item: Item) => Promise<unknown>;
  onDone: (outcome: Outcome) => void;
}

/** Asks once, and then acts on each item with a request of its own. */
export function BulkButton<Item>(props: BulkButtonProps<Item>): ReactElement | null {
  const {
    words: [verb, done, noun],
    description,
    icon,
    variant,
    items,
    nameOf,
    act,
    onDone,
  } = props;
  if (items.length === 0) return null;
  const named = items.map((item) => [nameOf(item), item] as const);
  const dialog = (close: () => void): ReactElement => (
    <ConfirmDialog
      title={`${verb} ${countOf(items.length, noun)}?`}
      description={description}
      confirmLabel={verb}
      variant={variant ?? "primary"}
      onConfirm={async () => onDone(await actOnEach(named, [done, noun], act))}
      onClose={close}
    >
      <ul className="text-[0.8125rem] wrap-anywhere">
        {named.map(([name]) => (
          <li key={name}>{name}</li>
        ))}
      </ul>
    </ConfirmDialog>
  );
  return (
    <DialogButton size="small" variant={variant} icon={icon} dialog={dialog}>
      {verb}
    </DialogButton>
  );
}
