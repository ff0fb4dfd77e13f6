package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.RowStream;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.value.RecordValue;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.sql.type.PgType;
import dev.hornbeam.sql.type.TextForms;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Columns and values as the protocol carries them. */
final class WireValues {
    private static final int UNKNOWN_OID = 705;

    private WireValues() {}

    /** Whether a client leaves a parameter's type to the server. */
    static boolean isOpen(int oid) {
        return oid == 0 || oid == UNKNOWN_OID;
    }

    static DataType typeOf(int oid) {
        return isOpen(oid)
                ? DataType.UNKNOWN
                : PgType.typeOf(oid)
                        .map(WireValues::carried)
                        .orElseThrow(() -> Failures.unsupported(
                                "a parameter of the type with the oid " + Integer.toUnsignedString(oid)));
    }

    /** The name of an object travels as text. */
    static DataType carried(DataType type) {
        return type.isObjectRef()
                ? DataType.TEXT
                : type.is(DataType.Kind.ARRAY) && type.element().isObjectRef() ? DataType.TEXT.array() : type;
    }

    static void describe(Heading heading, FormatCodes formats, MessageWriter out) {
        out.begin('T').int16(heading.width());
        for (int i = 0; i < heading.width(); i++) {
            DataType type = carried(heading.types().get(i));
            // It names no table and no column of one.
            out.text(heading.names().get(i))
                    .int32(0)
                    .int16(0)
                    .int32(PgType.oidOf(type))
                    .int16(PgType.lengthOf(type))
                    .int32(PgType.modifierOf(type))
                    .int16(formats.isBinary(i) ? 1 : 0);
        }
        out.end();
    }

    static void sendRow(RowStream row, Heading heading, FormatCodes formats, MessageWriter out) {
        out.begin('D');
        putRow(row, heading, formats, out);
        out.end();
    }

    static void putRow(RowStream row, Heading heading, FormatCodes formats, MessageWriter out) {
        int width = heading.width();
        out.int16(width);
        for (int i = 0; i < width; i++) {
            Value value = row.get(i);
            DataType type = heading.types().get(i);
            if (value.isNull()) {
                out.int32(-1);
            } else if (formats.isBinary(i)) {
                BinaryForms.put(Datums.fromValue(value, type), type, out);
            } else {
                int start = out.beginValue();
                if (value instanceof Value.Int integer && type.isInteger()) {
                    out.digits(integer.number());
                } else {
                    out.bytes(text(value, type).getBytes(UTF_8));
                }
                out.endValue(start);
            }
        }
    }

    static String text(Value value, DataType type) {
        if (value instanceof Value.Timestamp at) {
            // A file may have brought nanoseconds, which PostgreSQL's clients cannot read.
            return TextForms.print(at.time().truncatedTo(ChronoUnit.MICROS), type);
        }
        return value instanceof Value.Text || value instanceof RecordValue
                ? value.toString()
                : TextForms.print(requireNonNull(Datums.fromValue(value, type)), type);
    }

    static Value read(byte @Nullable [] bytes, boolean isBinary, DataType type) {
        return bytes == null
                ? Value.NULL
                : isBinary
                        ? Datums.toValue(BinaryForms.read(bytes, type), type)
                        : Parameters.read(Message.decode(bytes), type);
    }
}
