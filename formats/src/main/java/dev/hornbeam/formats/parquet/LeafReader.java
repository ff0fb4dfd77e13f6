package dev.hornbeam.formats.parquet;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.io.EOFException;
import java.io.UncheckedIOException;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.io.api.PrimitiveConverter;

/** The values of one column of one row group, a row at a time. */
final class LeafReader {
    private static final int LONGEST_LIST = 16 << 20;

    private final Leaf leaf;
    private final ColumnReader reader;
    private final int present;
    private long left;

    LeafReader(Leaf leaf, Pages pages) {
        this.leaf = leaf;
        this.reader = new ColumnReaderImpl(leaf.descriptor(), pages, new PrimitiveConverter() {}, null);
        this.present = leaf.descriptor().getMaxDefinitionLevel();
        this.left = pages.getTotalValueCount();
    }

    Value next() {
        return leaf.listLevel() < 0 ? element() : list();
    }

    private Value element() {
        if (left-- == 0) {
            throw new UncheckedIOException(new EOFException());
        }
        Value value =
                reader.getCurrentDefinitionLevel() == present ? leaf.decoder().apply(reader) : Value.NULL;
        reader.consume();
        return value;
    }

    private Value list() {
        int level = reader.getCurrentDefinitionLevel();
        if (level < leaf.listLevel()) {
            element();
            return level == leaf.listLevel() - 1 ? Value.of("[]") : Value.NULL;
        }
        StringBuilder json = new StringBuilder();
        do {
            Value value = element();
            boolean isPlain = value.isNull() || value.type().isNumber() || value.type() == Type.BOOLEAN;
            json.append(json.isEmpty() ? '[' : ',')
                    .append(
                            isPlain
                                    ? value
                                    : '"'
                                            + String.valueOf(JsonStringEncoder.getInstance()
                                                    .quoteAsString(value.toString()))
                                            + '"');
            if (json.length() > LONGEST_LIST) {
                throw new LimitException(
                        Code.INPUT_LIMIT,
                        null,
                        "a list in the column " + leaf.heading() + " is over 16 MB long",
                        "leave that column out");
            }
        } while (left > 0 && reader.getCurrentRepetitionLevel() > 0);
        return Value.of(json.append(']').toString());
    }
}
