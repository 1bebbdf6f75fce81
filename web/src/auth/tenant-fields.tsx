import type { ReactElement } from "react";
import { TextField } from "@/ui/text-field";
import { suggestId } from "./suggest-id";

export interface NewTenant {
  tenantName: string;
  tenantId: string;
}

export const BLANK_TENANT: NewTenant = { tenantName: "", tenantId: "" };

interface TenantFieldsProps {
  value: NewTenant;
  onChange: (tenant: NewTenant) => void;
}

/** The id follows the name until it is edited itself. */
export function TenantFields({ value, onChange }: TenantFieldsProps): ReactElement {
  const follows = value.tenantId === suggestId(value.tenantName);
  return (
    <>
      <TextField
        required
        label="Tenant name"
        hint="Your team or company."
        value={value.tenantName}
        onChange={(tenantName) => onChange({ tenantName, tenantId: follows ? suggestId(tenantName) : value.tenantId })}
      />
      <TextField
        required
        label="Tenant id"
        hint="Lower-case letters, digits, dashes and underscores. It can’t be changed."
        autoCapitalize="none"
        value={value.tenantId}
        onChange={(tenantId) => onChange({ ...value, tenantId })}
      />
    </>
  );
}
