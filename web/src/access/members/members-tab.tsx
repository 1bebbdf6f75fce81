"use client";

import { useMutation } from "@apollo/client/react";
import type { ReactElement } from "react";
import { RemoveMemberDocument, type Member } from "@/generated/graphql";
import { holdsSomewhere } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { Ago } from "@/time/time";
import { DialogButton } from "@/ui/dialog-button";
import { StackingTable } from "@/ui/stacking-table";
import { TitledSection } from "@/ui/titled-section";
import { NewBindingDialog } from "../bindings/new-binding-button";
import { RoleChips } from "../chips";
import { bindingsOf, REFRESH, WithDirectory, type Directory } from "../directory";
import { mayManage } from "../granting";
import { RemoveButton } from "../remove-button";
import { InvitationList } from "./invitation-list";
import { InviteButton } from "./invite-button";
import { ResetLinkButton } from "./reset-link-button";

export function MembersTab(): ReactElement {
  return <WithDirectory>{(directory) => <Members directory={directory} />}</WithDirectory>;
}

function Members({ directory }: { directory: Directory }): ReactElement {
  const viewer = useViewer();
  return (
    <>
      <TitledSection
        title="Members"
        description="The people in this tenant, with the roles that their bindings and groups give them."
        actions={holdsSomewhere(viewer, "access:write") && <InviteButton directory={directory} />}
      >
        <StackingTable
          label="Members"
          rows={directory.members.filter(({ serviceAccount }) => !serviceAccount)}
          columns={{
            Email: ({ id, email }) => (
              <>
                {email} {id === viewer.user.id && <span className="font-normal text-muted">(you)</span>}
              </>
            ),
            Roles: (member) => <RoleChips bindings={bindingsOf(directory, member)} />,
            Groups: ({ groupIds }) => groupIds.join(", ") || "None",
            Joined: ({ joinedAt }) => <Ago instant={joinedAt} />,
          }}
          actions={(member) => member.id !== viewer.user.id && <MemberActions directory={directory} member={member} />}
        />
      </TitledSection>
      <InvitationList />
    </>
  );
}

function MemberActions({ directory, member }: { directory: Directory; member: Member }): ReactElement {
  const viewer = useViewer();
  const [remove] = useMutation(RemoveMemberDocument, { ...REFRESH, variables: { id: member.id } });
  const manages = mayManage(viewer, directory, bindingsOf(directory, member));
  return (
    <>
      {manages && (
        <DialogButton
          size="small"
          aria-label={`Give a role to ${member.email}`}
          dialog={(close) => <NewBindingDialog directory={directory} memberId={member.id} onClose={close} />}
        >
          Give a role
        </DialogButton>
      )}
      {(manages || viewer.user.operator) && <ResetLinkButton email={member.email} />}
      {manages && (
        <RemoveButton
          verb="Remove"
          kind="member"
          name={member.email}
          consequence="They are locked out of this tenant at once. Their bindings, API tokens and open invitations go too."
          onConfirm={remove}
        />
      )}
    </>
  );
}
