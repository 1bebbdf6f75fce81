id: idempotent-charge
namespace: examples
description: Charge for an order that a webhook reports, and not again when the sender repeats itself.

# The flow asks this server about its own past. Give the secret MILLRACE_TOKEN an API token that may read executions.
variables:
  api: http://localhost:8080/api/v1

triggers:
  # curl -H 'Idempotency-Key: order-17' http://localhost:8080/api/v1/executions/webhook/examples/idempotent-charge/KEY
  - id: order_placed
    type: core.trigger.Webhook
    key: "{{ secret('ORDER_WEBHOOK_KEY') }}"

inputs:
  - id: order
    type: STRING
    displayName: Order
    description: For a run by hand. A webhook sends it as its Idempotency-Key header.
    required: false

# Two deliveries at the same moment would each find no earlier charge, so they take turns.
concurrency:
  limit: 1

tasks:
  - id: order
    type: core.debug.Return
    format: "{{ inputs.order ?? (trigger.headers['Idempotency-Key'] | first) }}"

  - id: mark
    type: core.execution.Labels
    labels:
      order: "{{ outputs.order.value }}"

  - id: earlier
    type: core.http.Request
    uri: "{{ vars.api }}/executions/search"
    headers:
      Authorization: "Bearer {{ secret('MILLRACE_TOKEN') }}"
    params:
      filters[namespace][EQUALS]: "{{ flow.namespace }}"
      filters[flowId][EQUALS]: "{{ flow.id }}"
      filters[labels][EQUALS][order]: "{{ outputs.order.value }}"
      filters[state][IN]: SUCCESS
      size: "1"

  - id: is_new
    type: core.flow.If
    condition: "{{ fromJson(outputs.earlier.body).total == 0 }}"
    then:
      # Put the call to your payment provider here.
      - id: charge
        type: core.debug.Return
        format: "charged for {{ outputs.order.value }}"
    else:
      - id: pass_over
        type: core.log.Log
        message: "{{ outputs.order.value }} has been charged for already."
