package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.batch.Worker;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Entries;
import dev.hornbeam.engine.relation.IdSets;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.SetIndex;
import dev.hornbeam.engine.relation.SetScratch;
import org.jspecify.annotations.Nullable;

/** A growing relation that keeps every row. */
final class UnionRelation extends GrowingRelation {
    /** Neighbouring keys have one owner, so that threads seldom write to one cache line. */
    private static final int KEYS_PER_OWNER_SHIFT = 6;

    /** In an outbox, the relation that it is for. It takes no row that is there already. */
    private final @Nullable SetIndex known;

    private final Entries news = new Entries();
    private final Entries lacking = new Entries();
    private int[] numbers = {};
    private long[] offered = {};
    private int[] listed = {};
    private int[] knownNumbers = {};
    private int[][] unknown = {};

    UnionRelation(int arity, int setColumn, boolean recursive, @Nullable SetIndex known, Memory memory) {
        super(arity, setColumn, recursive, memory);
        this.known = known;
    }

    @Override
    public Target newOutbox() {
        return new UnionRelation(rows.arity(), primary.setColumn(), false, primary, memory);
    }

    @Override
    public long addRows(int[][] head, int count, Worker worker) {
        prepare(worker);
        worker.spend(count);
        int left = known == null ? count : dropKnownRows(known, head, count);
        int[][] columns = known == null ? head : unknown;
        internKeys(columns, left, numbers);
        int[] ids = idsIn(columns);
        for (int row = 0; row < left; row++) {
            offered[row] = Entries.ofId(ids[row]);
        }
        return noteAdded(addOffered(left, worker.scratch()));
    }

    @Override
    public long addSets(int[][] head, int[] from, int[] to, long[] entries, int count, Worker worker) {
        prepare(worker);
        if (known != null) {
            return addUnknownSets(known, head, from, to, entries, count, worker);
        }
        internKeys(head, count, numbers);
        int longer = offerFirstEntries(from, to, entries, count);
        long added = 0;
        int steps = count;
        for (int i = 0; i < longer; i++) {
            int row = listed[i];
            steps += to[row] - from[row];
            added += addAll(numbers[row], entries, from[row], to[row], news, queue, worker.scratch());
        }
        worker.spend(steps);
        return noteAdded(added + (longer == count ? 0 : addOffered(count, worker.scratch())));
    }

    /** Copies each row's first entry into {@link #offered}, lists the rows that have more, and returns how many those are. */
    private int offerFirstEntries(int[] from, int[] to, long[] entries, int count) {
        int longer = 0;
        for (int row = 0; row < count; row++) {
            offered[row] = entries[from[row]];
            listed[longer] = row;
            longer += (from[row] + 1 - to[row]) >>> (Integer.SIZE - 1);
        }
        return longer;
    }

    /** Adds each row's entry in {@link #offered} to the set of its key. The loops are short so that the JIT compiles them early. */
    private long addOffered(int count, SetScratch scratch) {
        addEach(primary.sets(), count, scratch);
        int fresh = keepFresh(count);
        long added = Entries.idsIn(offered, 0, fresh);
        if (recursive) {
            enqueue(fresh, scratch);
        }
        return added;
    }

    /** Leaves only the new ids in each offered entry. */
    private void addEach(IdSets sets, int count, SetScratch scratch) {
        int others = sets.addWithinWords(numbers, offered, count, listed);
        for (int i = 0; i < others; i++) {
            int row = listed[i];
            offered[row] = Entries.of(Entries.word(offered[row]), sets.add(numbers[row], offered[row], scratch));
        }
    }

    private int keepFresh(int count) {
        int kept = 0;
        for (int row = 0; row < count; row++) {
            int bits = Entries.bits(offered[row]);
            numbers[kept] = numbers[row];
            offered[kept] = offered[row];
            kept += (bits | -bits) >>> (Integer.SIZE - 1);
        }
        return kept;
    }

    private void enqueue(int count, SetScratch scratch) {
        queue.addAll(listed, pending.startEmptyOnes(numbers, offered, count, listed));
        addEach(pending, count, scratch);
    }

    /** One thread numbers the keys. Then each key has an owner, who alone adds to its set. */
    @Override
    public long absorb(Target other, WorkerPool pool) {
        UnionRelation source = (UnionRelation) other;
        int[] places = internKeysOf(source, pool.leader());
        int owners = pool.sizeFor(Math.min(source.rows.size(), 8L * places.length) / 8);
        long[] added = new long[owners];
        IntList[] queued = new IntList[owners];
        pool.run(owners, (owner, worker) -> {
            queued[owner] = owner == 0 ? queue : new IntList(memory);
            added[owner] = absorbOwned(source.primary.sets(), places, owner, owners, queued[owner], worker);
        });
        for (int owner = 1; owner < owners; owner++) {
            queue.addAll(queued[owner].array(), queued[owner].size());
            queued[owner].release();
            added[0] += added[owner];
        }
        return noteAdded(added[0]);
    }

    private long absorbOwned(IdSets source, int[] places, int owner, int owners, IntList queued, Worker worker) {
        Entries set = new Entries();
        Entries fresh = new Entries();
        long added = 0;
        for (int key = 0; key < places.length; key++) {
            if (owners == 1 || (places[key] >>> KEYS_PER_OWNER_SHIFT) % owners == owner) {
                set.clear();
                source.read(key, set);
                added += addAll(places[key], set.array(), 0, set.size(), fresh, queued, worker.scratch());
                worker.spend(set.size());
            }
        }
        return added;
    }

    private int add(int key, long entry, IntList queued, SetScratch scratch) {
        int fresh = primary.sets().add(key, entry, scratch);
        if (recursive && fresh != 0) {
            if (pending.isEmpty(key)) {
                queued.add(key);
            }
            pending.add(key, Entries.of(Entries.word(entry), fresh), scratch);
        }
        return Integer.bitCount(fresh);
    }

    private int addAll(int key, long[] entries, int from, int to, Entries buffer, IntList queued, SetScratch scratch) {
        if (to - from == 1) {
            return add(key, entries[from], queued, scratch);
        }
        long[] fresh = buffer.reserve(to - from);
        int count = primary.sets().filter(key, false, entries, from, to, fresh, 0);
        if (count == 0) {
            return 0;
        }
        primary.sets().addAll(key, fresh, 0, count, scratch);
        if (recursive) {
            if (pending.isEmpty(key)) {
                queued.add(key);
            }
            pending.addAll(key, fresh, 0, count, scratch);
        }
        return Entries.idsIn(fresh, 0, count);
    }

    /** Copies the other rows into {@link #unknown}, and returns how many they are. */
    private int dropKnownRows(SetIndex relation, int[][] head, int count) {
        relation.keys().findAll(head, relation.keyColumns(), count, knownNumbers);
        int[] ids = idsIn(head);
        int left = 0;
        for (int row = 0; row < count; row++) {
            numbers[left] = row;
            left += knownNumbers[row] >= 0 && relation.sets().contains(knownNumbers[row], ids[row]) ? 0 : 1;
        }
        copyListedRows(head, left);
        return left;
    }

    private long addUnknownSets(
            SetIndex relation, int[][] head, int[] from, int[] to, long[] entries, int count, Worker worker) {
        relation.keys().findAll(head, relation.keyColumns(), count, knownNumbers);
        int[] key = new int[head.length];
        long added = 0;
        int steps = count;
        for (int row = 0; row < count; row++) {
            steps += to[row] - from[row];
            long[] missing = knownNumbers[row] < 0 ? entries : lacking.reserve(to[row] - from[row]);
            int start = knownNumbers[row] < 0 ? from[row] : 0;
            int end = knownNumbers[row] < 0
                    ? to[row]
                    : relation.sets().filter(knownNumbers[row], false, entries, from[row], to[row], missing, 0);
            if (end > start) {
                for (int column : relation.keyColumns()) {
                    key[column] = head[column][row];
                }
                int number = primary.keys().intern(key, relation.keyColumns());
                primary.sets().ensure(number + 1);
                added += addAll(number, missing, start, end, news, queue, worker.scratch());
            }
        }
        worker.spend(steps);
        return noteAdded(added);
    }

    /** Copies the rows whose positions stand in {@link #numbers}. */
    private void copyListedRows(int[][] head, int count) {
        for (int column = 0; column < head.length; column++) {
            for (int row = 0; row < count; row++) {
                unknown[column][row] = head[column][numbers[row]];
            }
        }
    }

    private int[] idsIn(int[][] columns) {
        return columns.length == 0 ? new int[numbers.length] : columns[primary.setColumn()];
    }

    /** What an outbox takes counts as derived only once it has been absorbed. */
    private long noteAdded(long added) {
        rows.grewBy(added);
        return known == null ? added : 0;
    }

    private void prepare(Worker worker) {
        if (numbers.length == 0) {
            numbers = new int[worker.batchRows()];
            offered = new long[numbers.length];
            listed = new int[numbers.length];
            knownNumbers = new int[known == null ? 0 : numbers.length];
            unknown = new int[rows.arity()][knownNumbers.length];
        }
    }
}
