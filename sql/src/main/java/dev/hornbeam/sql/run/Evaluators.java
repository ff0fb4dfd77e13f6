package dev.hornbeam.sql.run;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.sql.algebra.KeySet;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** The expressions that are not calls. */
public final class Evaluators {
    private Evaluators() {}

    /** OR if {@code decisive} is true, and AND if it is false. */
    public static Evaluator connective(Evaluator[] tests, boolean decisive) {
        return frame -> {
            boolean unknown = false;
            for (Evaluator test : tests) {
                Object truth = test.evaluate(frame);
                if (truth != null && (Boolean) truth == decisive) {
                    return decisive;
                }
                unknown |= truth == null;
            }
            return unknown ? null : !decisive;
        };
    }

    public static Evaluator choice(Evaluator[] parts) {
        return frame -> {
            for (int i = 0; i + 1 < parts.length; i += 2) {
                if (parts[i].holds(frame)) {
                    return parts[i + 1].evaluate(frame);
                }
            }
            return parts[parts.length - 1].evaluate(frame);
        };
    }

    public static Evaluator coalesce(Evaluator[] values) {
        return frame -> {
            Object value = null;
            for (int i = 0; value == null && i < values.length; i++) {
                value = values[i].evaluate(frame);
            }
            return value;
        };
    }

    public static Evaluator scalar(Operator rows, Evaluator value) {
        return frame -> {
            SlotCursor cursor = rows.open(frame);
            if (!cursor.next()) {
                return null;
            }
            Object only = value.evaluate(frame);
            if (cursor.next()) {
                throw new InputException(
                                Code.BAD_DATA,
                                "a subquery that stands for one value gave more than one row",
                                "add LIMIT 1, or use IN or an aggregate")
                        .inState("21000");
            }
            return only;
        };
    }

    public static Evaluator array(Operator rows, Evaluator value) {
        Object owner = new Object();
        return frame -> {
            RowBuffer all = new RowBuffer(frame.execution().holdingOf(owner));
            for (SlotCursor cursor = rows.open(frame); cursor.next(); ) {
                all.add(Evaluator.all(new Evaluator[] {value}, frame));
            }
            return all.rows.stream().map(row -> row[0]).toList();
        };
    }

    public static Evaluator keys(Operator rows, Evaluator row) {
        Evaluator all = array(rows, row);
        return frame -> {
            KeySet keys = new KeySet();
            ((List<?>) requireNonNull(all.evaluate(frame))).forEach(values -> keys.add(((List<?>) values).toArray()));
            return keys;
        };
    }

    /** Evaluates again only when one of the slots has changed. */
    public static Evaluator remembered(Evaluator value, BitSet dependsOn) {
        Memo<Optional<Object>> memo = new Memo<>(dependsOn);
        return frame -> memo.get(frame, holding -> Optional.ofNullable(value.evaluate(frame)))
                .orElse(null);
    }
}
