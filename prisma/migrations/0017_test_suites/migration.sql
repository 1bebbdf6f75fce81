CREATE TABLE test_suites (
  tenant_id text COLLATE "C" NOT NULL,
  namespace text COLLATE "C" NOT NULL,
  suite_id text COLLATE "C" NOT NULL,
  flow_id text COLLATE "C" NOT NULL,
  revision integer NOT NULL,
  source text NOT NULL,
  outline text NOT NULL,
  saved_at timestamptz(3) NOT NULL,
  saved_by text NOT NULL,
  last_result text,
  PRIMARY KEY (tenant_id, namespace, suite_id),
  FOREIGN KEY (tenant_id, namespace, flow_id) REFERENCES flows (tenant_id, namespace, flow_id) ON DELETE CASCADE ON UPDATE CASCADE
);
