package dev.hornbeam.storage.store;

import dev.hornbeam.language.value.Value;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rows added to and taken from some state of a table. Once a {@link TableVersion} holds it, it no longer changes. */
final class Changes {
    private final Map<Long, Row> inserted = new LinkedHashMap<>();
    private final Map<Long, Row> deleted = new LinkedHashMap<>();

    /** The inserted rows by the values of some columns, kept up from the first time that they are asked for. */
    private final Map<List<Integer>, KeyIndex> indexes = new HashMap<>();

    /** The rows as the cache encoded them. */
    volatile TableCache.@Nullable EncodedChanges encoded;

    Collection<Row> inserted() {
        return inserted.values();
    }

    Collection<Row> deleted() {
        return deleted.values();
    }

    boolean deletes(long id) {
        return deleted.containsKey(id);
    }

    int size() {
        return inserted.size() + deleted.size();
    }

    /** Roughly what its rows take when they are written. */
    long bytes() {
        return Row.bytesOf(inserted()) + Row.bytesOf(deleted());
    }

    /** Also undoes a {@link #delete}. */
    void insert(Row row) {
        if (deleted.remove(row.id()) == null) {
            inserted.put(row.id(), row);
            indexes.values().forEach(index -> index.add(row));
        }
    }

    /** Also undoes an {@link #insert}. */
    void delete(Row row) {
        if (inserted.remove(row.id()) == null) {
            deleted.put(row.id(), row);
        } else {
            indexes.values()
                    .forEach(index -> index.rowsWith(row.project(index.columns)).remove(row.id()));
        }
    }

    Collection<Row> insertedWith(int[] columns, List<Value> key) {
        KeyIndex index = indexes.computeIfAbsent(Arrays.stream(columns).boxed().toList(), unused -> {
            KeyIndex fresh = new KeyIndex(columns);
            inserted().forEach(fresh::add);
            return fresh;
        });
        return index.byKey.getOrDefault(key, Map.of()).values();
    }

    /** These changes and then the later ones. */
    Changes then(Changes later) {
        Changes both = new Changes();
        both.inserted.putAll(inserted);
        both.deleted.putAll(deleted);
        later.deleted().forEach(both::delete);
        later.inserted().forEach(both::insert);
        return both;
    }

    /** The rows that a baseline has under these changes, and not under the others. */
    List<Row> beyond(Changes others) {
        return Stream.concat(
                        inserted().stream().filter(row -> !row.equals(others.inserted.get(row.id()))),
                        others.deleted().stream().filter(row -> !deletes(row.id())))
                .toList();
    }

    Changes onlyDeletions() {
        Changes deletions = new Changes();
        deletions.deleted.putAll(deleted);
        return deletions;
    }

    /** The insertions alone, with the ids that follow {@code lastId}. */
    Changes numberedAfter(long lastId) {
        Changes numbered = new Changes();
        inserted().forEach(row -> numbered.insert(new Row(lastId + numbered.size() + 1, row.values())));
        return numbered;
    }

    private static final class KeyIndex {
        final int[] columns;
        final Map<List<Value>, Map<Long, Row>> byKey = new HashMap<>();

        KeyIndex(int[] columns) {
            this.columns = columns;
        }

        Map<Long, Row> rowsWith(List<Value> key) {
            return byKey.computeIfAbsent(key, unused -> new LinkedHashMap<>(2));
        }

        void add(Row row) {
            rowsWith(row.project(columns)).put(row.id(), row);
        }
    }
}
