package dev.hornbeam.sql.function;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.function.Interval;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values that a routine is called with, each read as the type that its signature gives it. */
public final class Arguments {
    private final @Nullable Object[] values;

    public Arguments(@Nullable Object[] values) {
        this.values = values;
    }

    public int count() {
        return values.length;
    }

    public @Nullable Object orNull(int index) {
        return values[index];
    }

    public Object get(int index) {
        return requireNonNull(values[index]);
    }

    public boolean truth(int index) {
        return (Boolean) get(index);
    }

    public long integer(int index) {
        return (Long) get(index);
    }

    public BigDecimal decimal(int index) {
        return (BigDecimal) get(index);
    }

    public double real(int index) {
        return (Double) get(index);
    }

    public String text(int index) {
        return (String) get(index);
    }

    /** For an argument that may be left out. */
    public String text(int index, String otherwise) {
        return index < values.length ? text(index) : otherwise;
    }

    public LocalDate date(int index) {
        return (LocalDate) get(index);
    }

    public LocalDateTime timestamp(int index) {
        return (LocalDateTime) get(index);
    }

    public LocalTime time(int index) {
        return (LocalTime) get(index);
    }

    public Interval interval(int index) {
        return (Interval) get(index);
    }

    /** An array that is null is read as empty. */
    public List<?> list(int index) {
        return values[index] instanceof List<?> items ? items : List.of();
    }

    public List<@Nullable Object> all() {
        return Arrays.asList(values);
    }
}
