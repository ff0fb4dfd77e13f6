package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.relation.Ids;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Follows up the keys of a recursive min or max in the order of their values. Where values only worsen along a derivation, as
 * distances do, each key is then followed up once, as in Dijkstra's algorithm. Any order gives the right result, so it needs no
 * proof of that: it notices when a value beats the one that it came from.
 */
final class BestFirst {
    private final List<Waiting> relations = new ArrayList<>();

    /** The value that is being followed up. */
    private int level = Ids.NONE;

    private boolean overtaken;

    /** The relations all keep the least value, or all the greatest. */
    BestFirst(List<BestRelation> ranked) {
        for (BestRelation relation : ranked) {
            relations.add(new Waiting(relation));
        }
    }

    /** From now on, keys wait here. */
    void start() {
        level = Ids.NONE;
        overtaken = false;
        relations.forEach(waiting -> waiting.relation.rankIn(waiting));
    }

    /** Whether a value has been derived that is better than the one being followed up. */
    boolean isOvertaken() {
        return overtaken;
    }

    /** Puts the keys with the best value into their relation's queue, and returns that relation, or null if no key waits. */
    @Nullable
    BestRelation queueBest() {
        Waiting best = null;
        for (int i = 0; i < relations.size(); i++) {
            Waiting waiting = relations.get(i);
            if (waiting.hasKey() && (best == null || waiting.relation.isBetter(waiting.topValue(), best.topValue()))) {
                best = waiting;
            }
        }
        if (best == null) {
            return null;
        }
        level = best.topValue();
        best.queueLevel();
        return best.relation;
    }

    /** Puts all keys back into their relations' queues. */
    void giveUp() {
        for (Waiting waiting : relations) {
            waiting.dropStale();
            for (int i = 0; i < waiting.size; i++) {
                waiting.relation.queue.add(waiting.keys[i]);
            }
            waiting.size = 0;
            waiting.live = 0;
            waiting.relation.rankIn(null);
        }
    }

    /** One relation's keys, in a binary heap. An entry is stale once its key has a better value, or has been followed up. */
    final class Waiting {
        private final BestRelation relation;
        private int[] values = {};
        private int[] keys = {};
        private int size;
        private int live;

        private Waiting(BestRelation relation) {
            this.relation = relation;
        }

        void add(int key, int value, boolean wasWaiting) {
            live -= wasWaiting ? 1 : 0;
            if (value == level) {
                relation.queue.add(key);
                return;
            }
            overtaken |= level != Ids.NONE && relation.isBetter(value, level);
            live++;
            if (size == keys.length) {
                keys = relation.memory.grow(keys, size + 1L);
                values = relation.memory.grow(values, size + 1L);
            }
            int place = size++;
            for (; place > 0 && relation.isBetter(value, values[(place - 1) / 2]); place = (place - 1) / 2) {
                put(place, keys[(place - 1) / 2], values[(place - 1) / 2]);
            }
            put(place, key, value);
        }

        private boolean hasKey() {
            if (size > 2L * live) {
                dropStale();
            }
            while (size > 0 && isStale(0)) {
                removeTop();
            }
            return size > 0;
        }

        private int topValue() {
            return values[0];
        }

        private void queueLevel() {
            for (; size > 0 && values[0] == level; removeTop()) {
                if (!isStale(0)) {
                    relation.queue.add(keys[0]);
                    live--;
                }
            }
        }

        private boolean isStale(int place) {
            return relation.pending.isEmpty(keys[place]) || relation.pending.only(keys[place]) != values[place];
        }

        private void dropStale() {
            int kept = 0;
            for (int place = 0; place < size; place++) {
                if (!isStale(place)) {
                    put(kept++, keys[place], values[place]);
                }
            }
            size = kept;
            live = kept;
            for (int place = size / 2 - 1; place >= 0; place--) {
                sink(place, keys[place], values[place]);
            }
        }

        private void removeTop() {
            size--;
            sink(0, keys[size], values[size]);
        }

        private void sink(int from, int key, int value) {
            int place = from;
            for (int child = 2 * place + 1; child < size; child = 2 * place + 1) {
                child += child + 1 < size && relation.isBetter(values[child + 1], values[child]) ? 1 : 0;
                if (!relation.isBetter(values[child], value)) {
                    break;
                }
                put(place, keys[child], values[child]);
                place = child;
            }
            put(place, key, value);
        }

        private void put(int place, int key, int value) {
            keys[place] = key;
            values[place] = value;
        }
    }
}
