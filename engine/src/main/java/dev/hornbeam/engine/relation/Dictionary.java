package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.language.value.Value;

/** The ids of the values in tables. It only grows, and many threads may use it. */
public final class Dictionary implements Coding {
    private static final int FETCHED_AT_A_TIME = 128;

    private final ValueSet values;

    public Dictionary(Memory memory) {
        values = new ValueSet(memory);
        values.intern(Value.NULL);
    }

    @Override
    public int encode(Value value) {
        Value canonical = value.canonical();
        if (canonical instanceof Value.Int integer && Ids.isSmall(integer.number())) {
            return (int) integer.number();
        }
        synchronized (this) {
            return Ids.FIRST_SHARED + values.intern(canonical);
        }
    }

    /** Encodes canonical values that are no small integers. The new ones get neighbouring ids, and so make dense sets. */
    public synchronized void encodeAll(Value[] batch, int count, int[] ids) {
        for (int from = 0; from < count; from += FETCHED_AT_A_TIME) {
            int to = Math.min(count, from + FETCHED_AT_A_TIME);
            values.fetch(batch, from, to);
            for (int i = from; i < to; i++) {
                ids[i] = Ids.FIRST_SHARED + values.intern(batch[i]);
            }
        }
    }

    @Override
    public Value decode(int id) {
        return id < Ids.FIRST_SHARED ? Value.of(id) : values.get(id - Ids.FIRST_SHARED);
    }

    /**
     * A coding for one query, which adds nothing to this dictionary. It agrees with the tables that are encoded by
     * now, and with no later ones.
     */
    public synchronized Coding forQuery(Memory memory) {
        return new QueryCoding(values.size(), new ValueSet(memory));
    }

    /** This dictionary, for work whose results outlive it. {@code memory} is charged for the values that it adds, as well. */
    public Coding growingAt(Memory memory) {
        return new Coding() {
            @Override
            public int encode(Value value) {
                if (!(value instanceof Value.Int integer && Ids.isSmall(integer.number()))
                        && find(value.canonical()) < 0) {
                    memory.charge(ValueSet.bytesOf(value));
                }
                return Dictionary.this.encode(value);
            }

            @Override
            public Value decode(int id) {
                return Dictionary.this.decode(id);
            }
        };
    }

    private synchronized int find(Value canonical) {
        return values.find(canonical);
    }

    private final class QueryCoding implements Coding {
        private final int sharedCount;
        private final ValueSet own;

        QueryCoding(int sharedCount, ValueSet own) {
            this.sharedCount = sharedCount;
            this.own = own;
        }

        @Override
        public boolean agreesWith(Dictionary dictionary) {
            return dictionary == Dictionary.this;
        }

        @Override
        public int encode(Value value) {
            Value canonical = value.canonical();
            if (canonical instanceof Value.Int integer && Ids.isSmall(integer.number())) {
                return (int) integer.number();
            }
            int shared = find(canonical);
            if (shared >= 0 && shared < sharedCount) {
                return Ids.FIRST_SHARED + shared;
            }
            synchronized (own) {
                return Ids.FIRST_LOCAL + own.intern(canonical);
            }
        }

        @Override
        public Value decode(int id) {
            return id >= -Ids.FIRST_SHARED ? Dictionary.this.decode(id) : own.get(id - Ids.FIRST_LOCAL);
        }
    }
}
