databaseChangeLog:
  - changeSet:
      id: shelves
      author: test
      changes:
        - createTable:
            tableName: shelf
            columns:
              - column: {name: id, type: int, constraints: {primaryKey: true}}
              - column: {name: label, type: varchar(20)}
        - insert:
            tableName: shelf
            columns:
              - column: {name: id, valueNumeric: 1}
              - column: {name: label, value: top}
