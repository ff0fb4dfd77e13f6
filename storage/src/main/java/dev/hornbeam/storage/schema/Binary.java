package dev.hornbeam.storage.schema;

import dev.hornbeam.language.value.Value;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The bytes of definitions and values in catalogs and backups. A change here is a new format version. */
public final class Binary {
    private static final String ARRAY = "[]";

    private static final int LONGEST = 1 << 28;

    private Binary() {}

    public static void writeText(String text, DataOutput out) throws IOException {
        out.writeInt(text.length());
        out.writeChars(text);
    }

    public static String readText(DataInput in) throws IOException {
        StringBuilder text = new StringBuilder();
        for (int left = readCount(in); left > 0; left--) {
            text.append(in.readChar());
        }
        return text.toString();
    }

    public static int readCount(DataInput in) throws IOException {
        int count = in.readInt();
        if (count < 0 || count > LONGEST) {
            throw new IOException("impossible length " + count);
        }
        return count;
    }

    public static void writeValue(Value value, DataOutput out) throws IOException {
        out.writeByte(value.isNull() ? 0 : value instanceof Value.Int ? 1 : 2);
        if (value instanceof Value.Int integer) {
            out.writeLong(integer.number());
        } else if (!value.isNull()) {
            writeText(value.toString(), out);
        }
    }

    /** A value comes back as null, an integer or its text, which its column's type then converts. */
    public static Value readValue(DataInput in) throws IOException {
        return switch (in.readByte()) {
            case 0 -> Value.NULL;
            case 1 -> Value.of(in.readLong());
            case 2 -> Value.of(readText(in));
            default -> throw new IOException("unknown kind of value");
        };
    }

    public static void writeDefinition(TableDefinition table, DataOutput out) throws IOException {
        writeText(table.name(), out);
        out.writeInt(table.columns().size());
        for (TableColumn column : table.columns()) {
            writeText(column.name(), out);
            writeText(column.type().kind() + (column.type().array() ? ARRAY : ""), out);
            out.writeInt(column.type().precision());
            out.writeInt(column.type().scale());
            out.writeBoolean(column.notNull());
            writeText(column.defaultSql(), out);
        }
        out.writeInt(table.constraints().size());
        for (Constraint constraint : table.constraints()) {
            writeText(constraint.name(), out);
            writeTexts(constraint.columns(), out);
            if (constraint instanceof Constraint.Key key) {
                out.writeChar(key.primary() ? 'P' : 'U');
            } else if (constraint instanceof Constraint.ForeignKey reference) {
                out.writeChar('F');
                writeText(reference.target(), out);
                writeTexts(reference.targetColumns(), out);
                writeText(reference.onDelete().name(), out);
            } else if (constraint instanceof Constraint.Check check) {
                out.writeChar('C');
                writeText(check.sql(), out);
            }
        }
    }

    public static TableDefinition readDefinition(DataInput in) throws IOException {
        String name = readText(in);
        List<TableColumn> columns = new ArrayList<>();
        for (int left = readCount(in); left > 0; left--) {
            columns.add(new TableColumn(readText(in), readType(in), in.readBoolean(), readText(in)));
        }
        List<Constraint> constraints = new ArrayList<>();
        for (int left = readCount(in); left > 0; left--) {
            String constraint = readText(in);
            List<String> constrained = readTexts(in);
            char kind = in.readChar();
            constraints.add(
                    switch (kind) {
                        case 'P', 'U' -> new Constraint.Key(constraint, constrained, kind == 'P');
                        case 'F' ->
                            new Constraint.ForeignKey(
                                    constraint,
                                    constrained,
                                    readText(in),
                                    readTexts(in),
                                    named(Constraint.OnDelete.class, readText(in)));
                        case 'C' -> new Constraint.Check(constraint, readText(in));
                        default -> throw new IOException("unknown kind of constraint");
                    });
        }
        return new TableDefinition(name, columns, constraints);
    }

    private static void writeTexts(List<String> texts, DataOutput out) throws IOException {
        out.writeInt(texts.size());
        for (String text : texts) {
            writeText(text, out);
        }
    }

    private static List<String> readTexts(DataInput in) throws IOException {
        List<String> texts = new ArrayList<>();
        for (int left = readCount(in); left > 0; left--) {
            texts.add(readText(in));
        }
        return texts;
    }

    private static SqlType readType(DataInput in) throws IOException {
        String name = readText(in);
        return new SqlType(
                named(SqlType.Kind.class, name.replace(ARRAY, "")), in.readInt(), in.readInt(), name.endsWith(ARRAY));
    }

    private static <E extends Enum<E>> E named(Class<E> type, String name) throws IOException {
        try {
            return Enum.valueOf(type, name);
        } catch (IllegalArgumentException unknown) {
            throw new IOException("unknown " + type.getSimpleName(), unknown);
        }
    }
}
