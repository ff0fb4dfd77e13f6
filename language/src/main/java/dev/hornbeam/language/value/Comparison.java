package dev.hornbeam.language.value;

import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.function.Patterns;
import dev.hornbeam.language.function.Texts;

/** The tests that a rule can make on values. As in SQL, only {@code is null} holds of a null. */
public enum Comparison {
    EQUAL("="),
    NOT_EQUAL("!="),
    LESS("<"),
    AT_MOST("<="),
    GREATER(">"),
    AT_LEAST(">="),
    IS_NULL("is null"),
    IS_NOT_NULL("is not null"),
    STARTS_WITH("starts_with"),
    ENDS_WITH("ends_with"),
    CONTAINS("contains"),
    MATCHES("matches");

    private final String symbol;

    Comparison(String symbol) {
        this.symbol = symbol;
    }

    public String symbol() {
        return symbol;
    }

    public boolean isOnText() {
        return this == STARTS_WITH || this == ENDS_WITH || this == CONTAINS || this == MATCHES;
    }

    public boolean isOrdering() {
        return this == LESS || this == AT_MOST || this == GREATER || this == AT_LEAST;
    }

    /** The null tests look at {@code left} alone. */
    public boolean holds(Value left, Value right, Meter meter) {
        if (this == IS_NULL || this == IS_NOT_NULL) {
            return left.isNull() == (this == IS_NULL);
        } else if (left.isNull() || right.isNull()) {
            return false;
        } else if (left instanceof Value.Text text) {
            meter.spendOnBytes(text.text().length());
        }
        return switch (this) {
            case EQUAL -> ValueOrder.compare(left, right) == 0;
            case NOT_EQUAL -> ValueOrder.compare(left, right) != 0;
            case STARTS_WITH -> text(left).startsWith(text(right));
            case ENDS_WITH -> text(left).endsWith(text(right));
            case CONTAINS -> Texts.indexOf(text(left), text(right), 0) >= 0;
            case MATCHES ->
                Patterns.matcher(Patterns.cached(text(right), regex -> Patterns.compile(regex, "")), text(left), meter)
                        .find();
            default -> ValueOrder.comparable(left, right) && accepts(ValueOrder.compareComparable(left, right));
        };
    }

    /** For an ordering: whether it holds of two values whose comparison gave {@code order}. */
    public boolean accepts(int order) {
        return order == 0 ? this == AT_MOST || this == AT_LEAST : (order < 0) == (this == LESS || this == AT_MOST);
    }

    static String text(Value value) {
        return value.canonical().toString();
    }
}
