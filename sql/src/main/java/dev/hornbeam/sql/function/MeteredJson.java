package dev.hornbeam.sql.function;

import dev.hornbeam.language.diagnostic.Meter;
import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A view of a JSON document that pays for each step into it, since the library that follows paths has no other way to be stopped. */
final class MeteredJson {
    /** Any step may become a match, which is kept with the text of its path. */
    private static final int BYTES_PER_STEP = 64;

    private final Meter meter;
    private final int workPerStep;

    private MeteredJson(Meter meter, int workPerStep) {
        this.meter = meter;
        this.workPerStep = workPerStep;
    }

    /** A filter that holds a list, or reads from the root, may go through all of that between two steps. */
    static @Nullable Object of(@Nullable Object document, int length, String path, Meter meter) {
        int filter = path.indexOf('?');
        return new MeteredJson(
                        meter,
                        1 + (filter < 0 ? 0 : path.length() / 8 + (path.indexOf('$', filter) < 0 ? 0 : length / 8)))
                .view(document, 0);
    }

    private @Nullable Object view(@Nullable Object value, long pathLength) {
        meter.spend(workPerStep);
        meter.charge(BYTES_PER_STEP + 2 * pathLength + (value instanceof String text ? text.length() : 0));
        if (value instanceof List<?> items) {
            return new AbstractList<@Nullable Object>() {
                @Override
                public @Nullable Object get(int index) {
                    return view(items.get(index), pathLength + "[00]".length());
                }

                @Override
                public int size() {
                    return items.size();
                }
            };
        }
        return value instanceof Map<?, ?> fields ? new Fields(fields, pathLength) : value;
    }

    private final class Fields extends AbstractMap<Object, @Nullable Object> {
        private final Map<?, ?> fields;
        private final long pathLength;

        Fields(Map<?, ?> fields, long pathLength) {
            this.fields = fields;
            this.pathLength = pathLength;
        }

        @Override
        public @Nullable Object get(@Nullable Object key) {
            return view(
                    fields.get(key),
                    pathLength + "['']".length() + String.valueOf(key).length());
        }

        @Override
        public boolean containsKey(@Nullable Object key) {
            return fields.containsKey(key);
        }

        @Override
        public int size() {
            return fields.size();
        }

        @Override
        public Set<Object> keySet() {
            return Collections.unmodifiableSet(fields.keySet());
        }

        @Override
        public Set<Map.Entry<Object, @Nullable Object>> entrySet() {
            Map<Object, @Nullable Object> all = new LinkedHashMap<>();
            fields.keySet().forEach(key -> all.put(key, get(key)));
            return all.entrySet();
        }
    }
}
