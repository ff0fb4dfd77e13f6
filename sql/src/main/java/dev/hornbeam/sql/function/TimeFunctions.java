package dev.hornbeam.sql.function;

import static dev.hornbeam.sql.function.Routine.Trait.RETURNS_SET;
import static dev.hornbeam.sql.function.Routine.Trait.VOLATILE;

import dev.hornbeam.language.function.DateTemplates;
import dev.hornbeam.language.function.DateTexts;
import dev.hornbeam.language.function.Dates;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Interval;
import dev.hornbeam.sql.type.Dialect;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAdjusters;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The functions on dates, times and intervals. The time zone of every session is UTC. */
final class TimeFunctions {
    private TimeFunctions() {}

    static void addTo(Library library) {
        library.define("+", "date int8 -> date", a -> Dates.plusDays(a.date(0), a.integer(1)));
        library.define("+", "int8 date -> date", a -> Dates.plusDays(a.date(1), a.integer(0)));
        library.define("-", "date date -> int4", a -> ChronoUnit.DAYS.between(a.date(1), a.date(0)));
        library.define("-", "date int8 -> date", a -> Dates.plusDays(a.date(0), Math.negateExact(a.integer(1))));
        library.define(
                "+",
                "date interval -> timestamp",
                a -> a.interval(1).addTo(a.date(0).atStartOfDay()));
        library.define(
                "+",
                "interval date -> timestamp",
                a -> a.interval(0).addTo(a.date(1).atStartOfDay()));
        library.define(
                "-",
                "date interval -> timestamp",
                a -> a.interval(1).negated().addTo(a.date(0).atStartOfDay()));
        library.define("+", "date time -> timestamp", a -> a.date(0).atTime(a.time(1)));
        library.define(
                "+", "time interval -> time", a -> a.time(0).plus(a.interval(1).micros(), ChronoUnit.MICROS));
        library.define(
                "-", "time interval -> time", a -> a.time(0).minus(a.interval(1).micros(), ChronoUnit.MICROS));
        library.define(
                "-", "time time -> interval", a -> new Interval(0, 0, ChronoUnit.MICROS.between(a.time(1), a.time(0))));
        List.of("timestamp", "timestamptz").forEach(type -> addTimestamps(library, type));
        addIntervals(library);
        addFields(library);
        library.define(
                "to_date",
                "text text -> date",
                a -> DateTemplates.parse(a.text(0), a.text(1)).toLocalDate());
        library.define("to_timestamp", "text text -> timestamptz", a -> DateTemplates.parse(a.text(0), a.text(1)));
        library.define(
                "to_timestamp", "float8 -> timestamptz", a -> seconds(a.real(0)).addTo(Dates.EPOCH));
        library.define("make_date", "int8 int8 int8 -> date", TimeFunctions::date);
        library.define(
                "make_timestamp",
                "int8 int8 int8 int8 int8 float8 -> timestamp",
                a -> seconds(a.real(5))
                        .addTo(date(a).atTime(Math.toIntExact(a.integer(3)), Math.toIntExact(a.integer(4)), (int)
                                        Math.floor(a.real(5)))
                                .withSecond(0)));
        library.define(
                "timezone",
                "text timestamp -> timestamptz",
                a -> Dates.checked(DateTexts.toUtc(a.timestamp(1), zone(a.text(0)))));
        library.define(
                "timezone",
                "text timestamptz -> timestamp",
                a -> Dates.checked(LocalDateTime.ofInstant(a.timestamp(1).toInstant(ZoneOffset.UTC), zone(a.text(0)))));
        library.define(
                "clock_timestamp",
                "-> timestamptz",
                a -> LocalDateTime.now(ZoneOffset.UTC).truncatedTo(ChronoUnit.MICROS),
                VOLATILE);
        library.define(
                "timestampdiff",
                "text time time -> int8",
                a -> Dates.wholeUnits(
                        Dates.unit(a.text(0)), LocalDate.EPOCH.atTime(a.time(1)), LocalDate.EPOCH.atTime(a.time(2))));
    }

    private static void addTimestamps(Library library, String type) {
        UnaryOperator<String> with = signature -> signature.replace("T", type);
        library.define("+", with.apply("T interval -> T"), a -> a.interval(1).addTo(a.timestamp(0)));
        library.define("+", with.apply("interval T -> T"), a -> a.interval(0).addTo(a.timestamp(1)));
        library.define(
                "-", with.apply("T interval -> T"), a -> a.interval(1).negated().addTo(a.timestamp(0)));
        library.define("-", with.apply("T T -> interval"), a -> Interval.between(a.timestamp(1), a.timestamp(0)));
        library.define("age", with.apply("T T -> interval"), a -> Dates.age(a.timestamp(0), a.timestamp(1)));
        library.define(
                "last_day",
                with.apply("T -> date"),
                a -> a.timestamp(0).toLocalDate().with(TemporalAdjusters.lastDayOfMonth()));
        library.define(
                "timestampdiff",
                with.apply("text T T -> int8"),
                a -> Dates.wholeUnits(Dates.unit(a.text(0)), a.timestamp(1), a.timestamp(2)));
        library.define(
                "date_trunc", with.apply("text T -> T"), a -> Dates.truncate(Dates.unit(a.text(0)), a.timestamp(1)));
        library.define("date_ceil", with.apply("text T -> T"), a -> {
            LocalDateTime floor = Dates.truncate(Dates.unit(a.text(0)), a.timestamp(1));
            return floor.equals(a.timestamp(1))
                    ? floor
                    : Dates.length(Dates.unit(a.text(0))).addTo(floor);
        });
        library.define(
                "to_char",
                with.apply("T text -> text"),
                a -> a.text(1).isEmpty() ? null : DateTemplates.format(a.timestamp(0), a.text(1)));
        library.define(
                "generate_series",
                with.apply("T T interval -> T"),
                a -> NumberFunctions.series(
                        a.timestamp(0), a.get(1), a.interval(2).span().signum(), a.interval(2)::addTo),
                RETURNS_SET);
    }

    private static void addIntervals(Library library) {
        library.define("+", "interval interval -> interval", a -> a.interval(0).plus(a.interval(1)));
        library.define(
                "-",
                "interval interval -> interval",
                a -> a.interval(0).plus(a.interval(1).negated()));
        library.define("-", "interval -> interval", a -> a.interval(0).negated());
        library.define(
                "abs",
                "interval -> interval",
                a -> a.interval(0).span().signum() < 0 ? a.interval(0).negated() : a.interval(0));
        library.define("*", "interval float8 -> interval", a -> a.interval(0).scaled(part -> part * a.real(1)));
        library.define("*", "float8 interval -> interval", a -> a.interval(1).scaled(part -> part * a.real(0)));
        library.define("/", "interval float8 -> interval", a -> {
            if (a.real(1) == 0) {
                throw Failures.divisionByZero();
            }
            return a.interval(0).scaled(part -> part / a.real(1));
        });
    }

    private static void addFields(Library library) {
        int sunday = library.dialect == Dialect.HORNBEAM ? 1 : 0;
        for (String type : List.of("date", "timestamp", "timestamptz", "time", "interval")) {
            library.define(
                    "extract", "text " + type + " -> numeric", a -> field(Dates.unit(a.text(0)), a.get(1), sunday));
            library.define(
                    "date_part",
                    "text " + type + " -> float8",
                    a -> field(Dates.unit(a.text(0)), a.get(1), sunday).doubleValue());
            for (String name : List.of(
                    "year",
                    "quarter",
                    "month",
                    "week",
                    "day",
                    "dayofmonth",
                    "dayofyear",
                    "dayofweek",
                    "hour",
                    "minute",
                    "second")) {
                String unit = Map.of("dayofmonth", "day", "dayofyear", "doy", "dayofweek", "dow")
                        .getOrDefault(name, name);
                library.define(
                        name, type + " -> int8", a -> field(unit, a.get(0), 1).longValue());
            }
        }
    }

    private static BigDecimal field(String unit, Object value, int sunday) {
        if (value instanceof Interval interval) {
            return Dates.field(unit, interval);
        } else if (value instanceof LocalTime time) {
            return Dates.timeField(unit, time.toNanoOfDay() / 1000);
        }
        BigDecimal field = value instanceof LocalDate day
                ? Dates.field(unit, day.atStartOfDay()).setScale(0, RoundingMode.UNNECESSARY)
                : Dates.field(unit, (LocalDateTime) value);
        return unit.equals("dow") ? field.add(BigDecimal.valueOf(sunday)) : field;
    }

    private static LocalDate date(Arguments a) {
        return Dates.plusDays(
                LocalDate.of(
                        Math.toIntExact(a.integer(0)), Math.toIntExact(a.integer(1)), Math.toIntExact(a.integer(2))),
                0);
    }

    private static Interval seconds(double count) {
        return new Interval(
                0,
                0,
                new BigDecimal(count)
                        .movePointRight(6)
                        .setScale(0, RoundingMode.HALF_EVEN)
                        .longValueExact());
    }

    /** PostgreSQL reads an offset here with the opposite sign, and an abbreviation as a fixed offset. */
    private static ZoneId zone(String name) {
        if (!name.matches("(?i)utc|gmt|[a-z]+/[a-z_/-]+")) {
            throw Failures.unsupported("a time zone that is neither UTC nor named like Europe/Oslo");
        }
        return name.contains("/") ? ZoneId.of(name) : ZoneOffset.UTC;
    }
}
