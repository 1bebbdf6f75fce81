CREATE TABLE pipeline_runs (
  tenant_id text COLLATE "C" NOT NULL,
  execution_id text COLLATE "C" NOT NULL,
  task_run integer NOT NULL,
  attempt integer NOT NULL,
  progress text NOT NULL,
  updated_at timestamptz(3) NOT NULL,
  PRIMARY KEY (execution_id, task_run, attempt)
);
