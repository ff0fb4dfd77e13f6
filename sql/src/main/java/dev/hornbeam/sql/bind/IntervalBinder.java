package dev.hornbeam.sql.bind;

import dev.hornbeam.language.function.DateTexts;
import dev.hornbeam.language.function.Dates;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Interval;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import java.time.DateTimeException;
import java.util.List;
import org.apache.calcite.sql.SqlCall;

/** Binds an amount and its units: INTERVAL x DAY, or CAST(x AS INTERVAL DAY). */
record IntervalBinder(ExprBinder binder) {
    Expr bind(Form.IntervalOf interval) {
        List<String> units = interval.units();
        if (units.size() > 1
                && interval.amount() instanceof SqlCall signed
                && signed.operandCount() == 1
                && signed.getOperator().getName().matches("[-+]")) {
            Expr size = bind(new Form.IntervalOf(signed.operand(0), units));
            return signed.getOperator().getName().equals("-") ? binder.typing().call("-", size) : size;
        }
        Expr amount = binder.bind(interval.amount());
        DataType type = amount.type();
        Dialect dialect = binder.binding().library.dialect;
        if (amount instanceof Expr.Constant constant && constant.value() instanceof String text) {
            return new Expr.Constant(read(text, units, dialect), DataType.INTERVAL);
        } else if (units.size() > 1 && (type.is(DataType.Kind.TEXT) || type.is(DataType.Kind.UNKNOWN))) {
            return Exprs.call(
                    "interval " + String.join(" to ", units),
                    List.of(binder.typing().cast(amount, DataType.TEXT)),
                    DataType.INTERVAL,
                    a -> read(a.text(0), units, dialect));
        } else if (type.is(DataType.Kind.INTERVAL) && units.contains("day")) {
            return Exprs.call("hours as days", List.of(amount), type, a -> hoursAsDays(a.interval(0)));
        } else if (type.is(DataType.Kind.INTERVAL) || units.size() != 1) {
            return binder.typing().cast(amount, DataType.INTERVAL);
        }
        int months = Dates.length(units.get(0)).months();
        return months > 0 && type.isNumber() && !type.isInteger()
                ? wholeMonths(binder.typing().call("*", amount, Typing.integer(months)))
                : times(units.get(0), amount);
    }

    /** So many of a unit, as an interval. */
    Expr times(String unit, Expr amount) {
        Typing typing = binder.typing();
        Expr count = typing.cast(amount, DataType.DOUBLE);
        return Dates.unit(unit).equals("nanosecond")
                ? times("microsecond", typing.call("/", count, Typing.integer(1000)))
                : typing.call("*", new Expr.Constant(Dates.length(Dates.unit(unit)), DataType.INTERVAL), count);
    }

    /** An interval of years or months has no days to put a fraction in. */
    private Expr wholeMonths(Expr count) {
        return times("month", binder.typing().cast(binder.typing().call("trunc", count), DataType.BIGINT));
    }

    private static Interval hoursAsDays(Interval interval) {
        long micros = Math.addExact(Math.multiplyExact(interval.days(), Interval.DAY), interval.micros());
        return Interval.of(interval.months(), micros / Interval.DAY, micros % Interval.DAY);
    }

    /** By the standard, the sign of '-1 02:03' DAY TO MINUTE is that of the whole. PostgreSQL gives it to the days. */
    private static Interval read(String text, List<String> units, Dialect dialect) {
        try {
            return dialect == Dialect.HORNBEAM && units.size() > 1 && text.matches("-\\d+ [\\d:.]+")
                    ? DateTexts.interval(text.substring(1), units).negated()
                    : DateTexts.interval(text, units);
        } catch (IllegalArgumentException | DateTimeException | ArithmeticException malformed) {
            throw Failures.unreadable(text, "interval");
        }
    }
}
