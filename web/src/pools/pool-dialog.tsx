import { useMutation } from "@apollo/client/react";
import { useState, type ReactElement } from "react";
import { SetPoolDocument, type Pool } from "@/generated/graphql";
import { FormDialog } from "@/ui/form-dialog";
import { TextField } from "@/ui/text-field";

/** GraphQL's Int. */
const MAX_SLOTS = 2 ** 31 - 1;

interface PoolDialogProps {
  /** The one to resize. Without it, one is created. */
  pool?: Pool;
  pools: readonly Pool[];
  onSaved: () => Promise<unknown>;
  onClose: () => void;
}

export function PoolDialog({ pool, pools, onSaved, onClose }: PoolDialogProps): ReactElement {
  const [setPool] = useMutation(SetPoolDocument);
  const [name, setName] = useState(pool?.name ?? "");
  const [slots, setSlots] = useState(String(pool?.slots ?? 1));
  const namesake = pool ? undefined : pools.find((other) => other.name === name.trim());

  async function save(): Promise<void> {
    await setPool({ variables: { name: name.trim(), slots: Number(slots) } });
    await onSaved();
  }

  return (
    <FormDialog
      title={pool ? `Resize ${pool.name}` : "New pool"}
      description="Each task that names the pool holds one slot while it runs. Tasks that are running are never stopped."
      submitLabel={pool || namesake ? "Resize pool" : "Create pool"}
      onSubmit={save}
      onClose={onClose}
    >
      {!pool && (
        <TextField
          label="Name"
          required
          hint={
            namesake
              ? "A pool has this name already, and will be resized."
              : "Letters, digits, dots, dashes and underscores."
          }
          value={name}
          onChange={setName}
        />
      )}
      <TextField
        label="Slots"
        type="number"
        required
        min={0}
        max={MAX_SLOTS}
        hint="With 0, all its tasks wait."
        value={slots}
        onChange={setSlots}
      />
    </FormDialog>
  );
}
