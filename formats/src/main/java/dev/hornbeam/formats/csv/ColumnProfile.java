package dev.hornbeam.formats.csv;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.formats.table.BadRow;
import dev.hornbeam.formats.table.Cells;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sees every value of one column, narrows down how they are written, and then reads them. */
final class ColumnProfile {
    private final String name;
    private final @Nullable Type declared;
    private final ReadOptions options;

    /** Whether a field is just its text. Undeclared, it is then another value only if that prints as the same text. */
    private final boolean verbatim;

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

    private final Oddities oddities = new Oddities();

    /** The words that were taken for null, as long as the column has not turned out to be text. */
    private final Set<String> nullWords = new TreeSet<>();

    /** Why it stays text although its values could be read, if it does. */
    private String reasonForText = "";

    private boolean hasInteger;

    /** The first value with a comma, as long as every one of them could be a list of integers. */
    private @Nullable String list;

    private boolean mayHoldLists = true;

    /** How the first value was written, apart from its digits; and whether any other was written differently. */
    private @Nullable String shape;

    private boolean hasSeveralShapes;
    private boolean hasUnusualSpelling;

    ColumnProfile(String name, @Nullable Type declared, ReadOptions options, boolean verbatim) {
        this.verbatim = verbatim;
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
        if (verbatim && (declared == null || declared == Type.TEXT)) {
            hasValue = true;
            candidates.removeIf(notation -> !isPlainSpelling(field, notation));
            if (candidates.isEmpty()) {
                return;
            }
        } else if (verbatim && isMissing(field)) {
            return;
        }
        String text = candidates.isEmpty() ? field : field.strip();
        hasQuotedEmpty |= text.isEmpty();
        hasValue |= !text.isEmpty();
        if (text.isEmpty()) {
            return;
        } else if (declared != Type.TEXT && Spellings.isNullWord(text)) {
            nullWords.add(text.strip());
            return;
        } else if (candidates.isEmpty()) {
            noteOddity(text);
            return;
        } else if (candidates.get(0).widest.isNumber() && Spellings.integer(text) != null) {
            hasInteger = true;
            oddities.sawTypedValue();
            noteShape("");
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
        if (readings.isEmpty()) {
            noteOddity(text);
        } else {
            oddities.sawTypedValue();
            noteShape(Spellings.shape(text));
            hasUnusualSpelling |=
                    !readings.values().iterator().next().canonical().toString().equals(text);
            mayHoldLists &= Spellings.isListOfIntegers(text);
            list = list == null || text.compareTo(list) < 0 ? text : list;
        }
        if (disputed == null
                && readings.values().stream().map(Value::canonical).distinct().count() > 1) {
            disputed = text;
            disputedLine = line;
        }
    }

    private static boolean isMissing(String field) {
        return field.isBlank() || Spellings.isNullWord(field);
    }

    private static boolean isPlainSpelling(String field, Notation notation) {
        Value value = field.isBlank() ? null : notation.read(field, false);
        return value != null && value.canonical().toString().equals(field);
    }

    private void noteOddity(String text) {
        if (declared == null) {
            oddities.observe(text);
        }
    }

    private void noteShape(String own) {
        hasSeveralShapes |= shape != null && !shape.equals(own);
        shape = own;
    }

    /** Whether two of its spellings could be one value. Values of one shape cannot, nor those that are written as they print. */
    boolean mayMerge() {
        return declared == null && !candidates.isEmpty() && hasSeveralShapes && hasUnusualSpelling;
    }

    /** Whether its values are read as numbers, though nobody has said that they are. */
    boolean isGuessedNumeric() {
        return declared == null && shape != null && type().isNumber();
    }

    void keepAsText(String reason) {
        reasonForText = reason + "; --type " + name + "=" + type().id() + " settles it";
        candidates.clear();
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
        return shape != null && candidates.size() == 1 && !mayBeLists() && candidates.get(0) != Notation.YEAR_FIRST
                ? Optional.of(candidates.get(0))
                : Optional.empty();
    }

    /** Settles on one notation, going by the other columns and then the delimiter where the values leave a choice. */
    void decide(Set<Notation> elsewhere, String delimiter, Input input, Consumer<String> report) {
        if (declared == null && shape == null) {
            candidates.clear();
        }
        if (mayBeLists() && delimiter.equals(",") && !elsewhere.contains(Notation.COMMA_DECIMAL)) {
            throw new InputException(
                    Code.AMBIGUOUS_DATA,
                    "column " + name + " of " + input.name() + " is ambiguous: " + list
                            + " could be a list, or a number with a decimal comma",
                    "keep it as text with --type " + name + "=text, or read numbers with --decimal comma");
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

    private boolean mayBeLists() {
        return declared == null
                && options.decimalMark() == null
                && hasInteger
                && mayHoldLists
                && candidates.equals(List.of(Notation.COMMA_DECIMAL));
    }

    private @Nullable Notation customary(String example, boolean numbers, String delimiter) {
        if (numbers) {
            return delimiter.equals(",") || (!delimiter.equals(";") && !example.contains(","))
                    ? Notation.POINT_DECIMAL
                    : null;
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
        return new Column(name, type(), hasEmpty || ((hasQuotedEmpty || !nullWords.isEmpty()) && type() != Type.TEXT));
    }

    /** Says how the values are written, where that is not the plain way, and why a column that has numbers or dates is text. */
    void remark(Consumer<String> report) {
        String column = "column " + name;
        switch (notation()) {
            case COMMA_DECIMAL -> report.accept(column + ": decimal comma, with points for thousands");
            case DAY_FIRST -> report.accept(column + ": dates with the day first");
            case MONTH_FIRST -> report.accept(column + ": dates with the month first");
            case TEXT ->
                Optional.of(reasonForText)
                        .filter(reason -> !reason.isEmpty())
                        .or(() -> verbatim ? Optional.empty() : oddities.describe())
                        .ifPresent(reason -> report.accept(column + " is text, because " + reason));
            default -> {}
        }
        if (notation() != Notation.TEXT && !nullWords.isEmpty()) {
            report.accept(column + ": read " + String.join(" and ", nullWords) + " as null; --type " + name
                    + "=text settles it");
        }
    }

    /** The value under the best notation so far; null if it has none. */
    @Nullable
    Value reading(String text) {
        return notation().read(text, isLenient(notation()));
    }

    Value read(@Nullable String field) {
        if (field == null || field.equals(options.nullText())) {
            return Value.NULL;
        } else if (candidates.isEmpty()) {
            return Value.of(field);
        } else if (isMissing(field) && !verbatim) {
            return Value.NULL;
        }
        Value read = isMissing(field) ? null : reading(field.strip());
        Value value = read == null ? null : Cells.convert(read, type());
        if (value == null) {
            throw new InputException(
                    Code.BAD_DATA,
                    "column " + name + " is " + type().id() + ", and cannot hold " + Printer.text(field),
                    "mend the value, or name the text that stands for null with --null");
        }
        return value;
    }
}
