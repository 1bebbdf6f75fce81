"""Drives the `kestra` package, and plain `requests`, against the server at KESTRA_HOSTNAME."""

import os

import requests
from kestra import Flow

inputs = {"name": "Ada", "count": 2, "data": ("data.txt", b"from a file", "text/plain")}
for tenant in (None, "main"):
    flow = Flow(poll_interval=0.02, tenant=tenant)
    done = flow.execute("tests", "greet", inputs)
    assert done.status == "SUCCESS", done
    assert "Ada 3 from a file" in done.log, done

failed = Flow(poll_interval=0.02, labels_from_inputs=True).execute("tests", "fail", {"why": "no"})
assert failed.status == "FAILED", failed
assert {"key": "why", "value": "no"} in flow.check_status(failed.execution_id).json()["labels"]

# Text fields as parts with no file name, a file in the older style, and HTTP Basic.
answer = requests.post(
    os.environ["KESTRA_HOSTNAME"] + "/api/v1/main/executions/tests/greet",
    auth=(os.environ["EMAIL"], os.environ["PASSWORD"]),
    files={"name": (None, "Bo"), "count": (None, "7"), "files": ("data", b"old style", "text/plain")},
    timeout=30,
)
assert answer.status_code == 200, answer.text
assert answer.json()["inputs"]["count"] == 7
print("done")
