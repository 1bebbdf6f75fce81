import { useQuery } from "@apollo/client/react";
import { LogOut } from "lucide-react";
import type { ReactElement } from "react";
import { AuthFrame, AuthHeading } from "@/auth/auth-frame";
import { NewTenantForm } from "@/auth/new-tenant-form";
import { endSession } from "@/auth/session";
import { SignedInAccountDocument, SignInOptionsDocument } from "@/generated/graphql";
import { Button } from "@/ui/button";
import { Notice } from "@/ui/notice";
import { useSubmit } from "@/ui/use-submit";

/** Stands in for every page, for somebody who is signed in and a member of nothing. */
export function NoTenantPage(): ReactElement {
  return (
    <AuthFrame>
      <WaysOn />
    </AuthFrame>
  );
}

function WaysOn(): ReactElement {
  const email = useQuery(SignedInAccountDocument).data?.account.email;
  const maySignUp = useQuery(SignInOptionsDocument).data?.signInOptions.signUp;
  const { busy, problem, submit: signOut } = useSubmit(endSession);
  return (
    <>
      <AuthHeading title="You are not in any tenant">
        You are signed in{email && ` as ${email}`}, but you have left, were removed or have not joined one yet. Open an
        invitation link, or {maySignUp ? "create a tenant of your own" : "ask an admin for one"}.
      </AuthHeading>
      <div className="flex flex-col gap-3">
        {maySignUp && <NewTenantForm />}
        <Button icon={LogOut} busy={busy} onClick={signOut} className="min-h-10">
          Sign out
        </Button>
        {problem && <Notice tone="bad">{problem}</Notice>}
      </div>
    </>
  );
}
