id: record-pipeline
namespace: examples
description: Read orders from a CSV file as typed records, log them, and set aside the one that does not fit.

tasks:
  - id: export
    type: core.storage.Write
    extension: .csv
    content: |
      id,placed,item,price
      1,2026-03-02,"Flour, 25 kg",31.50
      2,2026-03-02,Bran,4.20
      3,2026-03-03,Semolina,ask
      4,2026-03-04,Rye,12.00

  - id: orders
    type: pipeline.Run
    dag:
      - id: read
        type: fs-source
        topics: "{{ outputs.export.uri }}"
        format: csv
        schema: id INT, placed DATE, item STRING, price DECIMAL(8,2)
        meta:
          ignore-parse-errors: true
        out: [log]
      - id: log
        type: print

  - id: report
    type: core.debug.Return
    format: "{{ outputs.orders.stages.log.sent }} orders, and {{ outputs.orders.errorCount }} set aside"
