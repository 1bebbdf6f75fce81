id: test_record_pipeline
namespace: examples
flowId: record-pipeline

testCases:
  - id: sets_the_bad_order_aside
    assertions:
      - value: "{{ outputs.report.value }}"
        equalTo: 3 orders, and 1 set aside
