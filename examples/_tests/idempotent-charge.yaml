id: test_idempotent-charge
namespace: examples
flowId: idempotent-charge
description: The search for earlier executions is mocked, so no server is asked.

testCases:
  - id: charges_for_a_new_order
    fixtures:
      trigger:
        id: order_placed
        variables:
          headers: { Idempotency-Key: [order-17] }
      tasks:
        - id: earlier
          outputs: { body: '{"results": [], "total": 0}' }
    assertions:
      - value: "{{ outputs.charge.value }}"
        equalTo: charged for order-17
      - description: The next delivery finds this one by its label.
        value: "{{ labels.order }}"
        equalTo: order-17

  - id: passes_over_a_repeat
    fixtures:
      inputs: { order: order-17 }
      tasks:
        - id: earlier
          outputs: { body: '{"results": [{}], "total": 1}' }
    assertions:
      - value: "{{ outputs.charge.value ?? null }}"
        isNull: true
      - value: "{{ tasks.pass_over.state }}"
        equalTo: SUCCESS

  - id: does_not_charge_when_the_search_fails
    fixtures:
      inputs: { order: order-17 }
      tasks:
        - { id: earlier, state: FAILED }
    assertions:
      - value: "{{ execution.state }}"
        equalTo: FAILED
      - value: "{{ outputs.charge.value ?? null }}"
        isNull: true
