import { useMutation } from "@apollo/client/react";
import { ShieldOff } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { DeleteBindingDocument, type ListedBindingFragment } from "@/generated/graphql";
import { namespaceAccessPath } from "@/navigation/paths";
import { useViewer } from "@/shell/use-viewer";
import { EmptyState } from "@/ui/empty-state";
import { StackingTable } from "@/ui/stacking-table";
import { nameOf, REFRESH, type Directory } from "../directory";
import { mayGrant } from "../granting";
import { RemoveButton } from "../remove-button";

function holderOf({ member, groupId }: ListedBindingFragment): string {
  return member ? nameOf(member) : `${groupId} (group)`;
}

interface BindingTableProps {
  directory: Directory;
  bindings: readonly ListedBindingFragment[];
}

export function BindingTable({ directory, bindings }: BindingTableProps): ReactElement {
  const viewer = useViewer();
  const [remove] = useMutation(DeleteBindingDocument, REFRESH);
  if (bindings.length === 0) {
    return (
      <EmptyState icon={ShieldOff} title="No bindings">
        Without a role, a member can see and do nothing.
      </EmptyState>
    );
  }
  return (
    <StackingTable
      label="Bindings"
      rows={bindings}
      columns={{
        "Given to": holderOf,
        Role: ({ role }) => <span className="text-ink">{role.id}</span>,
        Where: ({ namespace }) =>
          namespace ? (
            <Link href={namespaceAccessPath(namespace)} className="link">
              {namespace}
            </Link>
          ) : (
            "The whole tenant"
          ),
      }}
      actions={(binding) =>
        mayGrant(viewer, directory, binding) && (
          <RemoveButton
            verb="Delete"
            kind="binding"
            name={`the ${binding.role.id} binding of ${holderOf(binding)}`}
            consequence={`What only this binding allows in ${binding.namespace ?? "the whole tenant"} is refused from now on.`}
            onConfirm={() => remove({ variables: { id: binding.id } })}
          />
        )
      }
    />
  );
}
