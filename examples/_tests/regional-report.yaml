id: test_regional-report
namespace: examples
flowId: regional-report
description: The script is mocked for each value of the loop.

testCases:
  - id: the_target_is_just_met
    fixtures:
      tasks: &counts
        - { id: count, value: north, outputs: { vars: { orders: 100 } } }
        - { id: count, value: south, outputs: { vars: { orders: 45 } } }
        - { id: count, value: west, outputs: { vars: { orders: 5 } } }
    assertions:
      - value: "{{ outputs.total.value }}"
        equalTo: 150
      - value: "{{ tasks.celebrate.state }}"
        equalTo: SUCCESS

  - id: one_order_short
    fixtures:
      inputs: { target: 151 }
      tasks: *counts
    assertions:
      - value: "{{ tasks.warn.state }}"
        equalTo: SUCCESS
      - value: "{{ tasks.celebrate.state ?? null }}"
        isNull: true
