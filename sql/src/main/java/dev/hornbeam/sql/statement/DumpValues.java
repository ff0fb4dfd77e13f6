package dev.hornbeam.sql.statement;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.DateTexts;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Times;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Transaction;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the values in another system's INSERT as that system would. */
public final class DumpValues {
    private static final Pattern SLASHED = Pattern.compile("([0-9]{4})/([0-9]{1,2})/([0-9]{1,2})( .*)?");
    private static final Pattern ZONED = Pattern.compile(".*:[0-9.]+ ?(Z|[-+][0-9]{2}(:?[0-9]{2})?)");

    private DumpValues() {}

    /** The date or timestamp that a text spells, year first. One with a zone is given in UTC. */
    public static Optional<Value> asTime(Value value) {
        String text = value instanceof Value.Text ? value.toString() : "";
        if (text.length() < "2026/1/1".length() || "-/".indexOf(text.charAt(4)) < 0) {
            return Optional.empty();
        }
        Matcher slashed = SLASHED.matcher(text);
        String plain = slashed.matches()
                ? String.format(
                        Locale.ROOT,
                        "%s-%02d-%02d%s",
                        slashed.group(1),
                        Integer.valueOf(slashed.group(2)),
                        Integer.valueOf(slashed.group(3)),
                        Objects.toString(slashed.group(4), ""))
                : text;
        try {
            return ZONED.matcher(plain).matches()
                    ? Optional.of(new Value.Timestamp(DateTexts.timestamp(plain, true)))
                    : Times.date(plain).or(() -> Times.timestamp(plain));
        } catch (DateTimeException noSuchTime) {
            return Optional.empty();
        }
    }

    /** MySQL's stand-in for a date that is not known. */
    static boolean isZeroDate(Value value) {
        return value instanceof Value.Text text && text.text().startsWith("0000-00-00");
    }

    /** The text whose UTF-8 a hexadecimal literal gives. */
    static Value textOfBytes(Value literal) {
        try {
            byte[] bytes = HexFormat.of().parseHex(literal.toString().substring("\\x".length()));
            return Value.of(StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString());
        } catch (CharacterCodingException | IllegalArgumentException noText) {
            throw new InputException(
                    Code.BAD_DATA,
                    "the bytes " + Texts.left(literal.toString(), 40) + " are not text in UTF-8",
                    "declare the column as a blob");
        }
    }

    /** What turns a value that is given for a column into the one to store. */
    static UnaryOperator<Value> reader(
            TableDefinition table, TableColumn column, Definitions.Style style, Transaction transaction) {
        Type type = column.type().valueType();
        String name = table.name() + "." + column.name();
        Optional<Sequence> numbering = Sequence.of(column, transaction.declarations());
        if (style.origin() == Definitions.Origin.OWN || style.origin() == Definitions.Origin.POSTGRESQL) {
            return value -> value;
        } else if (numbering.isPresent() && (numbering.get().use() == Sequence.Use.BY_DEFAULT)) {
            return value -> numbered(column.type().coerce(value, column.name()), numbering.get(), transaction);
        } else if (type != Type.DATE && type != Type.TIMESTAMP) {
            return value -> value;
        }
        return value -> {
            if (isZeroDate(value)) {
                style.notes().accept(name + " has the date 0000-00-00, which is read as null");
                return Value.NULL;
            } else if (value instanceof Value.Text
                    && column.type().kind() != SqlType.Kind.TIMESTAMPTZ
                    && ZONED.matcher(value.toString()).matches()) {
                style.notes().accept(name + " has times with a zone, which are given in UTC");
            }
            return asTime(value).orElse(value);
        };
    }

    /** In MySQL and SQLite, a null draws the next number, and any other value moves the numbering past itself. */
    private static Value numbered(Value value, Sequence sequence, Transaction transaction) {
        if (value instanceof Value.Int given) {
            transaction.advance(sequence.counter(), next -> Math.max(next, given.number() + 1));
            return value;
        }
        return Value.of(sequence.next(transaction));
    }
}
