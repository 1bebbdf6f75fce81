"""Drives `kestrapy` against the server at KESTRA_HOSTNAME."""

import os

from kestrapy import KestraClient, models
from kestrapy.base_api import BaseApi
from kestrapy.exceptions import NotFoundException, UnprocessableEntityException

T, NS = "main", "tests"
client = KestraClient(host=os.environ["KESTRA_HOSTNAME"], token=os.environ["KESTRA_API_TOKEN"])
flows, executions, logs, kv, files = client.flows, client.executions, client.logs, client.kv, client.files

# The client falls back to an unchecked model when an answer does not validate. This notes when it does.
unchecked = []
construct = BaseApi._construct_model


def noting(data, model):
    unchecked.append((model.__name__, data))
    return construct(data, model)


BaseApi._construct_model = staticmethod(noting)


def where(field, value):
    return [{"field": field, "operation": "EQUALS", "value": value}]


def refused(kind, call):
    try:
        call()
    except kind as error:
        return error.body
    raise AssertionError("it was not refused")


source = """id: held
namespace: tests
labels: { team: data }
tasks:
  - { id: hold, type: io.kestra.plugin.core.flow.Pause, onResume: [{ id: n, type: INT }] }
"""
assert flows.create_flow(T, source).tasks[0].type == "io.kestra.plugin.core.flow.Pause"
assert "already exists" in refused(UnprocessableEntityException, lambda: flows.create_flow(T, source))
assert flows.update_flow(NS, "held", T, source + "description: new").revision == 2
assert flows.flow(NS, "held", T, source=True, revision=1).source == source
assert [one.revision for one in flows.list_flow_revisions(NS, "held", T)] == [1, 2]
assert [one.id for one in flows.list_flows_by_namespace(NS, T)] == ["fail", "greet", "held"]
assert [one.id for one in flows.search_flows(T, filters=where("labels", {"team": "data"})).results] == ["held"]
good, bad = flows.validate_flows(T, source + "---\nid: bad\nnamespace: tests\n")
assert (good.constraints, bad.index, bad.flow) == (None, 1, "bad")
assert "tasks" in bad.constraints

inputs = {"name": "Ada", "count": 2, "data": b"bytes"}
done = executions.create_execution(T, NS, "greet", labels=["order:7"], wait=True, inputs=inputs)
assert done.state.current == "SUCCESS"
assert [run.task_id for run in executions.execution(done.id, T).task_run_list] == ["say", "work"]
assert [one.state.current for one in executions.follow_execution(done.id, T)] == ["SUCCESS"]
assert executions.search_executions(T, filters=where("labels", {"order": "7"}))["results"][0]["id"] == done.id
assert executions.search_executions_by_flow_id(T, NS, "greet")["total"] > 0
assert executions.download_file_from_execution(done.id, done.inputs["data"], T) == b"bytes"
assert executions.file_metadatas_from_execution(done.id, done.inputs["data"], T).size == 5
assert client.outputs.execution_outputs(done.id, T) == {"next": 3}
assert client.outputs.task_run_outputs(done.id, done.task_run_list[1].id, T)["exitCode"] == 0
labelled = executions.set_labels_on_terminated_execution(done.id, T, [models.Label(key="paid", value="yes")])
assert [one.key for one in labelled.labels if not one.key.startswith("system.")] == ["paid"]

assert [one.message for one in logs.list_logs_from_execution(done.id, T, task_id="say")] == ["Ada 3 bytes"]
assert "Ada 3 bytes" in logs.download_logs_from_execution(done.id, T)
assert "worked" in [one.message for one in logs.follow_logs_from_execution(done.id, T)]
assert logs.search_logs(T, filters=where("q", "3 bytes")).results[0].execution_id == done.id

assert unchecked == [], unchecked

# From here on some executions have not ended, and the client's model demands an end date even of those.
first, second = (executions.create_execution(T, NS, "held").id for _ in range(2))
assert executions.resume_execution(first, T, inputs={"n": 4}).state.current == "SUCCESS"
executions.kill_execution(second, T)
assert list(executions.follow_execution(second, T))[-1].state.current == "KILLED"
failed = executions.create_execution(T, NS, "fail", wait=True, inputs={"why": "no"})
assert executions.restart_execution(failed.id, T).id == failed.id
assert executions.replay_execution(failed.id, T).original_id == failed.id
executions.delete_execution(first, T)
refused(NotFoundException, lambda: executions.execution(first, T))
flows.delete_flow(NS, "held", T)
refused(NotFoundException, lambda: flows.flow(NS, "held", T))

unchecked.clear()
for key in "ab":
    kv.set_key_value(NS, key, T, '{"n": 1}')
assert (kv.key_value(NS, "a", T).type, kv.key_value(NS, "a", T).value) == ("JSON", {"n": 1})
assert [one.key for one in kv.list_all_keys(T, filters=where("namespace", NS)).results] == ["a", "b"]
assert len(kv.list_keys_with_inheritance(NS + ".below", T)) == 2
assert kv.delete_key_value(NS, "a", T) is True
assert kv.delete_key_values(NS, T, {"keys": ["a", "b"]}).keys == ["b"]

files.create_namespace_directory(NS, T, "/sql")
for text in ("select 1", "select 22"):
    files.create_namespace_file(NS, "/sql/q.sql", T, text)
assert files.file_content(NS, "/sql/q.sql", T, revision=1) == b"select 1"
assert files.file_metadatas(NS, T, "/sql/q.sql").size == 9
assert [one.revision for one in files.file_revisions(NS, T, "/sql/q.sql")] == [1, 2]
assert [one.file_name for one in files.list_namespace_directory_files(NS, T, "/sql")] == ["q.sql"]
files.move_file_directory(NS, "/sql", "/queries", T)
assert files.search_namespace_files(NS, "q.sql", T) == ["/queries/q.sql"]
files.delete_file_directory(NS, "/queries", T)
assert files.list_namespace_directory_files(NS, T) == []

assert "no such route" in refused(NotFoundException, lambda: flows.list_distinct_namespaces(T))
assert unchecked == [], unchecked
print("done")
