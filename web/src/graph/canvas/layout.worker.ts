// In a worker, this answers messages by itself.
import "elkjs/lib/elk-worker.min.js";
