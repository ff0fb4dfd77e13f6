package dev.hornbeam.database.sql.plan;

import java.util.Collections;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lazy iterators. Streams will not do here, since their iterators read ahead through a flatMap. */
public final class Iterators {
    private Iterators() {}

    /** The values that {@code next} gives before its first null. */
    public static <T> Iterator<T> until(Supplier<@Nullable T> next) {
        return new Iterator<>() {
            private @Nullable T ahead;
            private boolean ended;

            @Override
            public boolean hasNext() {
                if (ahead == null && !ended) {
                    ahead = next.get();
                    ended = ahead == null;
                }
                return !ended;
            }

            @Override
            public T next() {
                T value = hasNext() ? ahead : null;
                if (value == null) {
                    throw new NoSuchElementException();
                }
                ahead = null;
                return value;
            }
        };
    }

    public static <A, B extends @Nullable Object> Iterator<B> map(Iterator<A> values, Function<A, B> function) {
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return values.hasNext();
            }

            @Override
            public B next() {
                return function.apply(values.next());
            }
        };
    }

    public static <A, B> Iterator<B> flatMap(Iterator<A> values, Function<A, Iterator<B>> function) {
        return until(new Supplier<@Nullable B>() {
            private Iterator<B> current = Collections.emptyIterator();

            @Override
            public @Nullable B get() {
                while (!current.hasNext() && values.hasNext()) {
                    current = function.apply(values.next());
                }
                return current.hasNext() ? current.next() : null;
            }
        });
    }
}
