import "./dependencies.ts";
import "./task-summaries.ts";
import "./topology.ts";
