id: test_just-in-time-access
namespace: examples
flowId: just-in-time-access
description: Time is virtual, so eight hours of access and a day of silence pass at once.

testCases:
  - id: access_ends_on_time
    fixtures:
      inputs: &request { username: jdoe, minutes: 480, reason: Mend the billing job }
      tasks:
        - &approved { id: approval, answer: { decision: APPROVED, comment: Go ahead } }
        - id: grant
        - id: revoke
    assertions:
      - value: "{{ outputs.approval.comment }}"
        equalTo: Go ahead
      - value: "{{ [tasks.grant.state, tasks.revoke.state] }}"
        equalTo: [SUCCESS, SUCCESS]
      - description: Hours from the request to the end.
        value: &hours "{{ ((now() | timestamp) - (execution.startDate | timestamp)) / 3600 }}"
        equalTo: 8

  - id: a_denial_grants_nothing
    fixtures:
      inputs: *request
      tasks:
        - { id: approval, answer: { decision: DENIED } }
        - id: grant
        - id: revoke
    assertions:
      - value: "{{ execution.state }}"
        equalTo: CANCELLED
      - value: "{{ tasks.grant.state ?? null }}"
        isNull: true

  - id: an_unanswered_request_expires
    fixtures:
      inputs: *request
      tasks:
        - id: grant
        - id: revoke
    assertions:
      - value: "{{ execution.state }}"
        equalTo: CANCELLED
      - value: "{{ tasks.grant.state ?? null }}"
        isNull: true
      - value: *hours
        equalTo: 24

  - id: a_failed_grant_raises_an_alert
    fixtures:
      inputs: *request
      tasks:
        - *approved
        - { id: grant, state: FAILED }
        - id: revoke
        - id: alert
    assertions:
      - value: "{{ execution.state }}"
        equalTo: FAILED
      - value: "{{ [tasks.alert.state, tasks.revoke.state] }}"
        equalTo: [SUCCESS, SUCCESS]

  - id: access_that_will_not_end_raises_an_alert
    fixtures:
      inputs: *request
      tasks:
        - *approved
        - id: grant
        - { id: revoke, state: FAILED }
        - id: alert_on_revoke
        - id: alert
    assertions:
      - value: "{{ execution.state }}"
        equalTo: FAILED
      - value: "{{ tasks.alert_on_revoke.state }}"
        equalTo: SUCCESS
