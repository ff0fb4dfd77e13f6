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

    private MeteredJson() {}

    static @Nullable Object of(@Nullable Object value, Meter meter) {
        meter.spend(1);
        meter.charge(BYTES_PER_STEP + (value instanceof String text ? text.length() : 0));
        if (value instanceof List<?> items) {
            return new AbstractList<@Nullable Object>() {
                @Override
                public @Nullable Object get(int index) {
                    return of(items.get(index), meter);
                }

                @Override
                public int size() {
                    return items.size();
                }
            };
        }
        return value instanceof Map<?, ?> fields ? new Fields(fields, meter) : value;
    }

    private static final class Fields extends AbstractMap<Object, @Nullable Object> {
        private final Map<?, ?> fields;
        private final Meter meter;

        Fields(Map<?, ?> fields, Meter meter) {
            this.fields = fields;
            this.meter = meter;
        }

        @Override
        public @Nullable Object get(@Nullable Object key) {
            return of(fields.get(key), meter);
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
            fields.forEach((key, field) -> all.put(key, of(field, meter)));
            return all.entrySet();
        }
    }
}
