package dev.hornbeam.sql.run;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Keeps something for as long as the slots that it was worked out from stay the same. */
final class Memo<T> {
    private final int[] dependsOn;

    private static final class Kept<T> {
        @Nullable
        Object @Nullable [] inputs;

        @Nullable
        T value;
    }

    public Memo(BitSet dependsOn) {
        this.dependsOn = dependsOn.stream().toArray();
    }

    public T get(StatementFrame frame, Function<Budget, T> make) {
        Kept<T> kept = frame.execution().stateOf(this, Kept::new);
        if (kept.value == null || !isCurrent(requireNonNull(kept.inputs), frame)) {
            kept.value = null;
            kept.inputs = frame.save(dependsOn);
            kept.value = make.apply(frame.execution().holdingOf(this));
        }
        return kept.value;
    }

    private boolean isCurrent(@Nullable Object[] inputs, StatementFrame frame) {
        for (int i = 0; i < inputs.length; i++) {
            if (!Objects.equals(inputs[i], frame.slots[dependsOn[i]])) {
                return false;
            }
        }
        return true;
    }
}
