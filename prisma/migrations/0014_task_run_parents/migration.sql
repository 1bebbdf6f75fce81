-- Neither column ever changes, so only a task run's first write pays for it.
CREATE INDEX task_runs_execution_id_parent_idx ON task_runs (execution_id, parent);
