-- Revisions outlive their flow, because executions name them.
ALTER TABLE flow_revisions
  DROP CONSTRAINT flow_revisions_tenant_id_namespace_flow_id_fkey,
  ADD FOREIGN KEY (tenant_id) REFERENCES tenants ON DELETE CASCADE ON UPDATE CASCADE;
