"""psycopg 3. The connection comes from PGHOST, PGPORT and PGPASSWORD."""
import datetime as dt
import threading
import unittest
import uuid
from decimal import Decimal

import psycopg
from psycopg import errors
from psycopg.types.json import Jsonb

VALUES = [
    True, 7, 70_000, 2**63 - 1, 2**70, 1.1, -1e300, Decimal("-12345.678900"), Decimal("0.00001"), "東京 '\"\\", b"\x00\xff",
    dt.date(1500, 6, 1), dt.time(23, 59, 59, 1), dt.datetime(1969, 12, 31, 23, 59, 59, 999_999),
    dt.datetime(2026, 3, 8, 2, 30, tzinfo=dt.timezone(dt.timedelta(hours=-8))), dt.timedelta(days=-3, microseconds=5),
    uuid.UUID(int=2**127 + 5), [1, None, 3], [dt.date(2020, 1, 1)],
]


class Psycopg(unittest.TestCase):
    def setUp(self):
        self.db = self.enterContext(psycopg.connect())
        self.db.execute("CREATE TEMP TABLE item (id serial PRIMARY KEY, name text UNIQUE, about jsonb)")
        self.db.commit()

    def one(self, sql, *parameters):
        return self.db.execute(sql, parameters or None).fetchone()[0]

    def test_values_come_back_as_they_went(self):
        for value in VALUES:
            for placeholder in ("%t", "%b"):
                for binary in (False, True):
                    with self.subTest(value=value, placeholder=placeholder, binary=binary):
                        self.assertEqual(self.db.execute("SELECT " + placeholder, [value], binary=binary).fetchone(), (value,))

    def test_datalog_with_parameters(self):
        rows = self.db.execute("?- reports_to(%s, Boss)", ["eli"])
        self.assertEqual([column.name for column in rows.description], ["Boss"])
        self.assertEqual(sorted(rows), [("ada",), ("bo",)])

    def test_an_error_fails_the_transaction(self):
        self.db.execute("INSERT INTO item (name) VALUES ('a')")
        with self.assertRaises(errors.UniqueViolation), self.db.transaction():
            self.db.execute("INSERT INTO item (name) VALUES (%s)", ["a"])
        self.assertEqual(self.one("SELECT count(*) FROM item"), 1)
        with self.assertRaises(errors.UndefinedColumn) as caught:
            self.db.execute("SELECT 'é', nme FROM item")
        self.assertEqual(caught.exception.diag.statement_position, "13")
        self.assertRaises(errors.InFailedSqlTransaction, self.db.execute, "SELECT 1")
        self.db.commit()
        self.assertEqual(self.one("SELECT count(*) FROM item"), 0)

    def test_many_rows_in_a_pipeline(self):
        rows = self.db.cursor()
        rows.executemany("INSERT INTO item (name, about) VALUES (%s, %s)", [(str(n), Jsonb({"n": n})) for n in range(500)])
        self.assertEqual(rows.rowcount, 500)
        for n in range(10):  # Often enough to be prepared.
            self.assertEqual(self.one("SELECT about FROM item WHERE name = ANY(%s)", [str(n)]), {"n": n})
        self.db.rollback()
        self.assertEqual(self.one("SELECT count(*) FROM item"), 0)

    def test_a_named_cursor(self):
        with self.db.cursor("Numbers") as rows:
            rows.execute("SELECT generate_series(1, %s)", [250])
            self.assertEqual(rows.fetchmany(2), [(1,), (2,)])
            rows.scroll(8)
            self.assertEqual([n for n, in rows], list(range(11, 251)))

    def test_copy(self):
        sent = [(1, "tab\there\nand \\N"), (2, None), (3, "")]
        for options in ("", "(FORMAT binary)"):
            rows = self.db.cursor()
            with rows.copy("COPY item (id, name) FROM STDIN " + options) as copy:
                copy.set_types(["int4", "text"])
                for row in sent:
                    copy.write_row(row)
            self.assertEqual(rows.rowcount, 3)
            with rows.copy("COPY item (id, name) TO STDOUT " + options) as copy:
                copy.set_types(["int4", "text"])
                self.assertCountEqual(copy.rows(), sent)
            self.db.rollback()

    def test_cancel(self):
        threading.Timer(0.5, self.db.cancel).start()
        self.assertRaises(errors.QueryCanceled, self.db.execute, "SELECT pg_sleep(60)")

    def test_a_warning_is_a_notice(self):
        notices = []
        self.db.add_notice_handler(lambda notice: notices.append(notice.message_primary))
        self.db.execute("CREATE RULES lonely AS $$ lonely(X) :- reports_to(X, Unused). $$")
        self.db.rollback()
        self.assertIn("Unused", notices[0])


unittest.main()
