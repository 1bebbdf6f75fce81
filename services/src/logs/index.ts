export { exportLog, followLogs, listLogs, type LogFilter, type LogPage } from "./read-log.ts";
export { type LogHit, type LogHits, searchLogs } from "./search-logs.ts";
