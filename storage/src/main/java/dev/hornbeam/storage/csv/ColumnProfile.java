package dev.hornbeam.storage.csv;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.SqlType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sees every value of one column, narrows down how they are written, and then reads them. */
final class ColumnProfile {
    private final String name;
    private final @Nullable Type declared;
    private final CsvOptions options;

    /** The notations that fit every value so far, best first. */
    private final List<Notation> candidates;

    private boolean hasValue;
    private boolean hasEmpty;
    private boolean hasQuotedEmpty;

    /** The notations under which a value had a fraction or a time of day. */
    private final Set<Notation> needingWidest = EnumSet.noneOf(Notation.class);

    /** The first value that two candidates read differently. */
    private @Nullable String disputed;

    private long disputedLine;

    ColumnProfile(String name, @Nullable Type declared, CsvOptions options) {
        this.name = name;
        this.declared = declared;
        this.options = options;
        this.candidates = new ArrayList<>(
                Arrays.stream(Notation.values()).filter(this::isAllowed).toList());
    }

    private boolean isAllowed(Notation notation) {
        boolean chosen = switch (notation) {
            case POINT_DECIMAL -> !Objects.equals(options.decimalMark(), ',');
            case COMMA_DECIMAL -> !Objects.equals(options.decimalMark(), '.');
            case YEAR_FIRST, DAY_FIRST, MONTH_FIRST ->
                options.dateOrder() == null
                        || options.dateOrder().name().charAt(0)
                                == notation.name().charAt(0);
            case TEXT -> false;
            default -> true;
        };
        return chosen && (declared == null || notation.widest == widen(declared));
    }

    private static Type widen(Type type) {
        return type == Type.INTEGER ? Type.DECIMAL : type == Type.DATE ? Type.TIMESTAMP : type;
    }

    void observe(@Nullable String field, long line) {
        if (field == null || field.equals(options.nullText())) {
            hasEmpty = true;
            return;
        }
        String text = candidates.isEmpty() ? field : field.strip();
        hasQuotedEmpty |= text.isEmpty();
        hasValue |= !text.isEmpty();
        if (text.isEmpty() || candidates.isEmpty()) {
            return;
        } else if (candidates.get(0).widest.isNumber() && Spellings.integer(text) != null) {
            // Every notation for numbers reads this alike, and no other reads it at all.
            while (!candidates.get(candidates.size() - 1).widest.isNumber()) {
                candidates.remove(candidates.size() - 1);
            }
            return;
        }
        Map<Notation, Value> readings = new EnumMap<>(Notation.class);
        for (Notation notation : candidates) {
            Value value = notation.read(text, isLenient(notation));
            if (value != null) {
                readings.put(notation, value);
                if (value.type() == notation.widest) {
                    needingWidest.add(notation);
                }
            }
        }
        // With a declared type, a value that nothing reads is a bad row, and says nothing about the others.
        if (declared == null || !readings.isEmpty()) {
            candidates.retainAll(readings.keySet());
        }
        if (disputed == null
                && readings.values().stream().map(Value::canonical).distinct().count() > 1) {
            disputed = text;
            disputedLine = line;
        }
    }

    private boolean isLenient(Notation notation) {
        return declared != null || (notation.widest == Type.TIMESTAMP && options.dateOrder() != null);
    }

    String name() {
        return name;
    }

    boolean isDisputed() {
        return disputed != null && candidates.size() > 1;
    }

    boolean hasValue() {
        return hasValue;
    }

    /** The notation that this column's own values force, if they could have been written in its rival. */
    Optional<Notation> evidence() {
        return hasValue && candidates.size() == 1 && candidates.get(0) != Notation.YEAR_FIRST
                ? Optional.of(candidates.get(0))
                : Optional.empty();
    }

    /** Settles on one notation, going by the other columns and then the delimiter where the values leave a choice. */
    void decide(Set<Notation> elsewhere, char delimiter, Input input, Consumer<String> report) {
        if (declared == null && !hasValue) {
            candidates.clear();
        }
        if (disputed == null || candidates.size() < 2) {
            return;
        }
        boolean numbers = candidates.get(0).widest.isNumber();
        List<Notation> supported =
                candidates.stream().filter(elsewhere::contains).toList();
        Notation chosen = supported.size() == 1 ? supported.get(0) : customary(disputed, numbers, delimiter);
        String remedy = numbers ? "--decimal point or --decimal comma" : "--date-order dmy or --date-order mdy";
        if (chosen == null) {
            String readings = candidates.stream()
                    .map(notation -> String.valueOf(notation.read(requireNonNull(disputed), true)))
                    .collect(joining(" or "));
            throw new InputException(
                    Code.AMBIGUOUS_DATA,
                    BadRow.place(input.name(), disputedLine, ""),
                    "column " + name + " is ambiguous: " + disputed + " could be " + readings,
                    "say which with " + remedy + ", or keep it as text with --type " + name + "=text");
        }
        candidates.retainAll(Set.of(chosen));
        if (!numbers || chosen != Notation.POINT_DECIMAL || disputed.contains(",")) {
            report.accept("column " + name + ": read " + disputed + " as " + chosen.read(disputed, true) + "; " + remedy
                    + " settles it");
        }
    }

    private @Nullable Notation customary(String example, boolean numbers, char delimiter) {
        if (numbers) {
            return delimiter == ',' || (delimiter != ';' && !example.contains(",")) ? Notation.POINT_DECIMAL : null;
        }
        return example.matches("[0-9]+\\..*") && candidates.contains(Notation.DAY_FIRST) ? Notation.DAY_FIRST : null;
    }

    private Notation notation() {
        return candidates.isEmpty() ? Notation.TEXT : candidates.get(0);
    }

    Type type() {
        Type widest = notation().widest;
        if (declared != null) {
            return declared;
        } else if (needingWidest.contains(notation())) {
            return widest;
        }
        return widest == Type.DECIMAL ? Type.INTEGER : widest == Type.TIMESTAMP ? Type.DATE : widest;
    }

    Column column() {
        return new Column(name, type(), hasEmpty || (hasQuotedEmpty && type() != Type.TEXT));
    }

    /** Says how the values are written, where that is not the plain way. */
    Optional<String> remark() {
        return switch (notation()) {
            case COMMA_DECIMAL -> Optional.of("column " + name + ": decimal comma, with points for thousands");
            case DAY_FIRST -> Optional.of("column " + name + ": dates with the day first");
            case MONTH_FIRST -> Optional.of("column " + name + ": dates with the month first");
            default -> Optional.empty();
        };
    }

    Value read(@Nullable String field) {
        if (field == null || field.equals(options.nullText())) {
            return Value.NULL;
        } else if (candidates.isEmpty()) {
            return Value.of(field);
        } else if (field.isBlank()) {
            return Value.NULL;
        }
        Value value = notation().read(field.strip(), isLenient(notation()));
        if (value == null) {
            throw new InputException(
                    Code.BAD_DATA,
                    "column " + name + " is " + type().id() + ", and cannot hold " + Printer.text(field),
                    "mend the value, or name the text that stands for null with --null");
        }
        return value.type() == type() ? value : SqlType.of(type()).coerce(value, name);
    }
}
