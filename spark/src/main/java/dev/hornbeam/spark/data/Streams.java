package dev.hornbeam.spark.data;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Iterators that hold little at a time, which Java 17's streams do not once they are flattened. */
public final class Streams {
    private Streams() {}

    public static <T, R> Iterator<R> flatten(Iterator<T> items, Function<T, ? extends Iterable<R>> expand) {
        return new Iterator<>() {
            private Iterator<R> current = Collections.emptyIterator();

            @Override
            public boolean hasNext() {
                while (!current.hasNext() && items.hasNext()) {
                    current = expand.apply(items.next()).iterator();
                }
                return current.hasNext();
            }

            @Override
            public R next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                return current.next();
            }
        };
    }

    /** The batches that {@code next} gives, up to the first empty one. */
    public static <T> Iterator<List<T>> untilEmpty(Supplier<List<T>> next) {
        return Stream.iterate(next.get(), batch -> !batch.isEmpty(), last -> next.get())
                .iterator();
    }

    static <T> Iterator<List<T>> batches(Iterator<T> items, int size) {
        return untilEmpty(() -> take(items, size));
    }

    static <T> List<T> toList(Iterator<T> items) {
        return take(items, Integer.MAX_VALUE);
    }

    private static <T> List<T> take(Iterator<T> items, int most) {
        List<T> taken = new ArrayList<>();
        while (taken.size() < most && items.hasNext()) {
            taken.add(items.next());
        }
        return taken;
    }
}
