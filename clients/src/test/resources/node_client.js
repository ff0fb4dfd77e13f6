// Node's pg. The connection comes from PGHOST, PGPORT and PGPASSWORD.
const assert = require('node:assert/strict');
const { Pool } = require('pg');

async function main(pool) {
  const db = await pool.connect();
  await db.query('CREATE TEMP TABLE note (id serial PRIMARY KEY, body jsonb, at timestamptz, tags text[], data bytea, done boolean)');
  const note = { id: 1, body: { a: [1] }, at: new Date(1e12), tags: ['x', 'y "z"'], data: Buffer.from([0, 255]), done: false };
  const inserted = await db.query('INSERT INTO note VALUES (DEFAULT, $1, $2, $3, $4, $5) RETURNING *', Object.values(note).slice(1));
  assert.deepEqual([inserted.command, inserted.rowCount, inserted.rows], ['INSERT', 1, [note]]);

  for (const [person, bosses] of [['eli', ['ada', 'bo']], ['ada', []]]) {
    const { rows } = await db.query({ name: 'bosses', text: '?- reports_to($1, Boss)', values: [person] });
    assert.deepEqual(rows.map((row) => row.Boss).sort(), bosses);
  }

  const several = await db.query('SELECT count(*) FROM note; UPDATE note SET done = true; SELECT id AS "Id", id AS Other FROM note');
  assert.deepEqual(several.map((result) => result.rows), [[{ count: '1' }], [], [{ Id: 1, other: 1 }]]);
  await assert.rejects(db.query('DELETE FROM note; SELECT * FROM nowhere'), { code: '42P01', position: '33' });
  assert.equal((await db.query({ text: 'SELECT generate_series(1, $1) FROM note', values: [25], rows: 10 })).rows.length, 25);
  db.release();

  await pool.query('CREATE TABLE tally (n integer); INSERT INTO tally VALUES (0)');
  await Promise.all(Array.from({ length: 50 }, () => pool.query('UPDATE tally SET n = n + $1', [2])));
  assert.deepEqual((await pool.query('SELECT n FROM tally')).rows, [{ n: 100 }]);
  await pool.end();
}

main(new Pool()).catch((failure) => {
  console.error(failure);
  process.exit(1);
});
