id: test_retry-and-clean-up
namespace: examples
flowId: retry-and-clean-up

testCases:
  - id: the_last_attempt_gets_through
    description: The script really runs, and the pauses between its attempts are virtual.
    fixtures:
      inputs: { failures: 3 }
    assertions:
      - value: "{{ [tasks.upload.state, tasks.clean_up.state] }}"
        equalTo: [SUCCESS, SUCCESS]
      - value: "{{ tasks.alert.state ?? null }}"
        isNull: true

  - id: the_retries_run_out
    fixtures:
      tasks:
        - { id: upload, state: FAILED }
    assertions:
      - value: "{{ execution.state }}"
        equalTo: FAILED
      - value: "{{ [tasks.alert.state, tasks.clean_up.state] }}"
        equalTo: [SUCCESS, SUCCESS]
