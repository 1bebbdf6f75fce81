id: test_hello
namespace: examples
flowId: hello

testCases:
  - id: greets_the_world
    assertions:
      - value: "{{ outputs.compose.value }}"
        equalTo: Hello, World!

  - id: greets_by_name
    fixtures:
      inputs: { name: Ada }
    assertions:
      - value: "{{ outputs.compose.value }}"
        equalTo: Hello, Ada!
