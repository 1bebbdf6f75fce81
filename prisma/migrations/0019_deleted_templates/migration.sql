-- Revisions outlive their template, because executions name them.
ALTER TABLE template_revisions ADD COLUMN deleted boolean NOT NULL DEFAULT false;
