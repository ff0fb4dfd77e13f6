package dev.hornbeam.sql.function;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.function.Interval;
import dev.hornbeam.sql.type.Datums;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values that a routine is called with, each read as the type that its signature gives it, and the meter of that one call. */
public final class Arguments implements Meter {
    private static final Temporaries UNCOUNTED = new Temporaries(Meter.NONE);

    private final @Nullable Object[] values;
    private final Temporaries temporaries;
    private final Object call;
    private long bytes;
    private long paidBytes;
    private @Nullable LimitException refusal;

    /** For a routine that does nothing worth counting. */
    public Arguments(@Nullable Object[] values) {
        this(values, UNCOUNTED, UNCOUNTED);
    }

    /** {@code call} stands for the place in the statement. */
    Arguments(@Nullable Object[] values, Temporaries temporaries, Object call) {
        this.values = values;
        this.temporaries = temporaries;
        this.call = call;
    }

    @Override
    public void spend(int work) {
        try {
            temporaries.meter.spend(work);
        } catch (LimitException limit) {
            refusal = limit;
            throw limit;
        }
    }

    @Override
    public void charge(long more) {
        bytes += more;
        if (bytes > paidBytes + Temporaries.FREE_BYTES && temporaries != UNCOUNTED) {
            paidBytes = bytes;
            try {
                temporaries.need(call, bytes);
            } catch (LimitException limit) {
                refusal = limit;
                throw limit;
            }
        }
    }

    /** Pays for the result, unless that has been done. A library may have taken a limit for an error of its own, and gone on. */
    void finish(@Nullable Object result) {
        if (refusal != null) {
            throw refusal;
        }
        long size = Datums.weight(result);
        if (size > Temporaries.FREE_BYTES) {
            spendOnBytes(size);
            charge(Math.max(0, size - bytes));
        }
    }

    /** Calls another routine as a part of this call. */
    public @Nullable Object call(Routine other, @Nullable Object... arguments) {
        return other.call(temporaries, call, arguments);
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
