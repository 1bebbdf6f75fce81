import { airflow } from "./airflow/format.ts";
import { dockerPipeline } from "./docker-pipeline/format.ts";
import type { Format } from "./format.ts";
import { kflow } from "./kflow/format.ts";
import { sweep } from "./sweep/format.ts";

/** The first that recognises a path converts it. */
export const FORMATS: readonly Format[] = [sweep, kflow, dockerPipeline, airflow];
