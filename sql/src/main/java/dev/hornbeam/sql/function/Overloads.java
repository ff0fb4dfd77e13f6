package dev.hornbeam.sql.function;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.type.Casts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.DataType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Things by name, each in one or more signatures, and PostgreSQL's way of choosing among those. */
public final class Overloads<T extends Signature> {
    /** Gives the signature for some types of argument, or null if it has none. */
    public interface Generic<T> {
        @Nullable
        T forTypes(List<DataType> given);
    }

    private static final int INEXACT = 16;
    private static final int THROUGH_TEXT = 1024;
    private static final int IMPOSSIBLE = 1 << 20;

    private final Map<String, List<Generic<T>>> byName = new TreeMap<>();

    /** {@code names} are separated by commas. */
    public void add(String names, Generic<T> generic) {
        for (String name : Texts.split(names, ", ")) {
            byName.computeIfAbsent(name, unused -> new ArrayList<>()).add(generic);
        }
    }

    public Set<String> names() {
        return byName.keySet();
    }

    /** The signature that needs the fewest casts, and of those the first. A cast to or from text is the last resort. */
    public Optional<T> find(String name, List<DataType> given) {
        T best = null;
        int least = IMPOSSIBLE;
        for (Generic<T> generic : byName.getOrDefault(name, List.of())) {
            T candidate = generic.forTypes(given);
            if (candidate != null && candidate.parameters().size() == given.size()) {
                int cost = 0;
                for (int i = 0; i < given.size() && cost < IMPOSSIBLE; i++) {
                    cost += cost(given.get(i), candidate.parameters().get(i), given);
                }
                best = cost < least ? candidate : best;
                least = Math.min(least, cost);
            }
        }
        return Optional.ofNullable(best);
    }

    private static int cost(DataType given, DataType wanted, List<DataType> all) {
        if (given.unsized().equals(wanted.unsized())) {
            return 0;
        } else if (given.is(Kind.UNKNOWN)) {
            return all.stream().anyMatch(other -> other.kind() == wanted.kind())
                    ? 1
                    : wanted.is(Kind.TEXT) ? 2 : wanted.is(Kind.DOUBLE) ? 3 : 4;
        } else if (Casts.isImplicit(given, wanted) && wanted.is(Kind.REAL)) {
            // An operator on a real and an integer works in double precision.
            return 4 * INEXACT;
        } else if (Casts.isImplicit(given, wanted)) {
            // Signatures take BIGINT where PostgreSQL's take any one size of integer.
            return given.isInteger() && wanted.isInteger()
                    ? 1
                    : wanted.is(Kind.DOUBLE) || wanted.is(Kind.TIMESTAMPTZ) ? INEXACT - 1 : INEXACT;
        }
        if (given.isInteger() && wanted.isInteger()) {
            // A driver may send any integer as a BIGINT. The cast checks its range.
            return THROUGH_TEXT / 2 + (wanted.is(Kind.SMALLINT) ? 1 : 0);
        }
        boolean scalar = given.parts().isEmpty() && wanted.parts().isEmpty() && !given.isUnlikeText();
        return scalar && (wanted.is(Kind.TEXT) || (given.is(Kind.TEXT) && (wanted.isNumber() || wanted.hasDate())))
                ? THROUGH_TEXT + (wanted.is(Kind.NUMERIC) ? 0 : INEXACT)
                : IMPOSSIBLE;
    }
}
