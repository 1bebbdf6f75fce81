-- It has no default and no index, so adding it rewrites nothing.
ALTER TABLE executions ADD COLUMN ended_at timestamptz(3);

-- Unlogged, so that a heartbeat never waits for the disk. If a crash empties it, the next heartbeats fill it again.
CREATE UNLOGGED TABLE processes (
  id text COLLATE "C" PRIMARY KEY,
  host text NOT NULL,
  pid integer NOT NULL,
  version text NOT NULL,
  roles text[],
  backend text NOT NULL,
  places jsonb NOT NULL,
  started_at timestamptz(3) NOT NULL,
  seen_at timestamptz(3) NOT NULL,
  expires_at timestamptz(3) NOT NULL
);
