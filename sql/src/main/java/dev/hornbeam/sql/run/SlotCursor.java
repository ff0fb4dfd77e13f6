package dev.hornbeam.sql.run;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Puts one row after another into the slots of a frame. It is not asked again once it has said that there are no more. */
public interface SlotCursor {
    SlotCursor EMPTY = () -> false;

    boolean next();

    /** Consumes the rows, which need not be put anywhere. */
    default long count() {
        long count = 0;
        while (next()) {
            count++;
        }
        return count;
    }

    /** The rows of one cursor after another. The supplier gives null when there are no more. */
    static SlotCursor chain(Supplier<@Nullable SlotCursor> parts) {
        return new SlotCursor() {
            private @Nullable SlotCursor part = EMPTY;

            @Override
            public boolean next() {
                while (part != null && !part.next()) {
                    part = parts.get();
                }
                return part != null;
            }
        };
    }
}
