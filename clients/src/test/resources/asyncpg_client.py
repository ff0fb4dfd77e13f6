"""asyncpg, which sends every value in binary, in the type that the server infers for it."""
import asyncio
import datetime as dt
import io
import unittest
import uuid
from decimal import Decimal

import asyncpg

ROW = (
    1, 2**40, 1.5, 0.1, Decimal("1234.50"), True, "東京", dt.date(2020, 2, 29), dt.time(1, 2, 3), dt.datetime(1999, 12, 31, 23, 59, 59, 5),
    dt.datetime(2020, 1, 1, tzinfo=dt.timezone.utc), dt.timedelta(hours=30), uuid.UUID(int=7), b"\x00\x01", '{"a": [1, 2]}', [1, None], ["a", "b,c"],
)
COLUMNS = """a int, b bigint, c real, d float8, e numeric(8, 2), f bool, g varchar(9), h date, i time, j timestamp,
    k timestamptz, l interval, m uuid, n bytea, o jsonb, p int[], q text[]"""


class Asyncpg(unittest.IsolatedAsyncioTestCase):
    async def asyncSetUp(self):
        self.db = await asyncpg.connect()
        self.addAsyncCleanup(self.db.close)
        await self.db.execute(f"CREATE TEMP TABLE every ({COLUMNS})")

    async def test_every_type_by_insert_and_by_copy(self):
        places = ", ".join(f"${n + 1}" for n in range(len(ROW)))
        self.assertEqual(await self.db.execute(f"INSERT INTO every VALUES ({places})", *ROW), "INSERT 0 1")
        self.assertEqual(await self.db.copy_records_to_table("every", records=[ROW]), "COPY 1")
        self.assertEqual([tuple(row) for row in await self.db.fetch("SELECT * FROM every")], [ROW, ROW])
        out = io.BytesIO()
        await self.db.copy_from_query("SELECT a, q FROM every WHERE b = $1 LIMIT 1", 2**40, output=out, format="csv")
        self.assertEqual(out.getvalue(), b'1,"{a,""b,c""}"\n')

    async def test_parameters_get_the_types_of_their_places(self):
        statement = await self.db.prepare("SELECT g FROM every WHERE a = $1 AND h > $2 AND b = ANY($3) AND g LIKE $4 LIMIT $5")
        self.assertEqual([each.name for each in statement.get_parameters()], ["int4", "date", "int8[]", "text", "int8"])
        self.assertEqual(await self.db.fetchval("?- team_size($2, N), N > $1", 3, "ada"), 7)
        self.assertEqual(await self.db.fetchval("SELECT ARRAY[ROW(1, 'a \"b\"'::text)]"), [(1, 'a "b"')])

    async def test_a_cursor_reads_a_few_rows_at_a_time(self):
        async with self.db.transaction(isolation="repeatable_read", readonly=True):
            numbers = [row[0] async for row in self.db.cursor("SELECT generate_series(1, $1)", 25, prefetch=10)]
            self.assertEqual(numbers, list(range(1, 26)))
            with self.assertRaises(asyncpg.ReadOnlySQLTransactionError):
                await self.db.execute("DELETE FROM employee")

    async def test_many_rows_take_effect_together(self):
        await self.db.execute("ALTER TABLE every ADD PRIMARY KEY (a)")
        with self.assertRaises(asyncpg.UniqueViolationError):
            await self.db.executemany("INSERT INTO every (a) VALUES ($1)", [(1,), (2,), (1,)])
        self.assertEqual(await self.db.fetchval("SELECT count(*) FROM every"), 0)

    async def test_a_cached_statement_outlives_a_change_of_its_table(self):
        await self.db.execute("INSERT INTO every (a) VALUES (1)")
        self.assertEqual(len(await self.db.fetchrow("SELECT * FROM every")), len(ROW))
        await self.db.execute("ALTER TABLE every DROP COLUMN q")
        self.assertEqual(len(await self.db.fetchrow("SELECT * FROM every")), len(ROW) - 1)

    async def test_a_pool_and_a_timeout(self):
        async with asyncpg.create_pool(min_size=1, max_size=1) as pool:
            with self.assertRaises(asyncio.TimeoutError):
                await pool.execute("SELECT pg_sleep(60)", timeout=0.5)
            await pool.execute("SET application_name = 'left behind'")
            self.assertEqual(await pool.fetchval("SHOW application_name"), "")


unittest.main()
