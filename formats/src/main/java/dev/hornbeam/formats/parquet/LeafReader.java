package dev.hornbeam.formats.parquet;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.function.ToIntFunction;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/** The values of one column of one row group. */
final class LeafReader {
    private static final int LONGEST_LIST = 16 << 20;

    private static final int BYTES_BETWEEN_REPORTS = 1 << 16;

    private final LongConsumer expansion;
    private long unreportedBytes;
    private final Leaf leaf;
    private final ColumnPages pages;
    private final int present;
    private final @Nullable Dictionary dictionary;
    private final Entry entry = new Entry();
    private long left;
    private ColumnPages.Page page;
    private int leftInPage;
    private ValuesReader values;
    private int lastDefinition;

    /** To find the end of a list, the repetition level of the value after it has to be read. */
    private boolean hasReadRepetition;

    /** {@code expansion} hears now and then how much more text has been read, and may throw. */
    LeafReader(Leaf leaf, ColumnPages pages, LongConsumer expansion) {
        this.expansion = expansion;
        this.leaf = leaf;
        this.pages = pages;
        this.present = leaf.descriptor().getMaxDefinitionLevel();
        this.left = pages.valueCount();
        this.dictionary = pages.dictionary();
        this.page = pages.next();
        this.leftInPage = page.count();
        this.values = valuesOf(page);
    }

    Value next() {
        return leaf.listLevel() < 0 ? element() : list();
    }

    /** Fills the array with the ids of the next values. An entry of the column's dictionary is decoded only once. */
    void encode(int[] ids, ToIntFunction<Value> coding) {
        int[] idOfEntry = new int[dictionary == null ? 0 : dictionary.getMaxId() + 1];
        Arrays.fill(idOfEntry, Ids.NONE);
        int[] lengthOfEntry = new int[idOfEntry.length];
        Lately lately = null;
        for (int row = 0; row < ids.length; ) {
            turnPage();
            int end = Math.min(ids.length, row + leftInPage);
            if (leaf.listLevel() >= 0) {
                ids[row++] = coding.applyAsInt(list());
                continue;
            }
            leftInPage -= end - row;
            left -= end - row;
            if (page.encoding().usesDictionary()) {
                encodeEntries(ids, row, end, idOfEntry, lengthOfEntry, coding);
            } else if (leaf.type() == Type.INTEGER && values instanceof PlainNumbers integers && leaf.isSigned()) {
                encodeIntegers(ids, row, end, integers, coding);
            } else if (values instanceof PlainNumbers numbers) {
                lately = lately != null ? lately : new Lately();
                encodeNumbers(ids, row, end, numbers, lately, coding);
            } else {
                for (int i = row; i < end; i++) {
                    ids[i] = coding.applyAsInt(value());
                }
            }
            row = end;
        }
    }

    private void encodeEntries(
            int[] ids, int from, int to, int[] idOfEntry, int[] lengthOfEntry, ToIntFunction<Value> coding) {
        for (int row = from; row < to; row++) {
            if (page.definitions().getAsInt() != present) {
                ids[row] = coding.applyAsInt(Value.NULL);
                continue;
            }
            int number = values.readValueDictionaryId();
            if (idOfEntry[number] == Ids.NONE) {
                entry.number = number;
                Value value = leaf.decoder().apply(entry);
                idOfEntry[number] = coding.applyAsInt(value);
                lengthOfEntry[number] = lengthOf(value);
            }
            noteText(lengthOfEntry[number]);
            ids[row] = idOfEntry[number];
        }
    }

    private void encodeIntegers(int[] ids, int from, int to, PlainNumbers integers, ToIntFunction<Value> coding) {

        for (int row = from; row < to; row++) {
            if (page.definitions().getAsInt() != present) {
                ids[row] = coding.applyAsInt(Value.NULL);
                continue;
            }
            long number = integers.peek();
            integers.skip();
            ids[row] = Ids.isSmall(number) ? (int) number : coding.applyAsInt(Value.of(number));
        }
    }

    /** Making a date or a decimal costs far more than finding it again by its bits. */
    private void encodeNumbers(
            int[] ids, int from, int to, PlainNumbers numbers, Lately lately, ToIntFunction<Value> coding) {
        for (int row = from; row < to; row++) {
            if (page.definitions().getAsInt() != present) {
                ids[row] = coding.applyAsInt(Value.NULL);
                continue;
            }
            long bits = numbers.peek();
            int slot = (int) ((bits * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - Lately.SLOT_BITS));
            if (lately.ids[slot] == Ids.NONE || lately.bits[slot] != bits) {
                lately.bits[slot] = bits;
                lately.ids[slot] = coding.applyAsInt(leaf.decoder().apply(numbers));
            } else {
                numbers.skip();
            }
            ids[row] = lately.ids[slot];
        }
    }

    /** Goes on to a page that has values left. */
    private void turnPage() {
        while (leftInPage <= 0) {
            if (left <= 0) {
                throw new UncheckedIOException(new EOFException());
            }
            page = pages.next();
            leftInPage = page.count();
            values = valuesOf(page);
        }
    }

    private ValuesReader valuesOf(ColumnPages.Page next) {
        PrimitiveTypeName stored = leaf.descriptor().getPrimitiveType().getPrimitiveTypeName();
        boolean isWide = stored == PrimitiveTypeName.INT64 || stored == PrimitiveTypeName.DOUBLE;
        if (next.encoding() == Encoding.PLAIN
                && (isWide || stored == PrimitiveTypeName.INT32 || stored == PrimitiveTypeName.FLOAT)) {
            return new PlainNumbers(next.values().order(ByteOrder.LITTLE_ENDIAN), isWide);
        }
        ValuesReader reader = next.encoding().usesDictionary()
                ? next.encoding().getDictionaryBasedValuesReader(leaf.descriptor(), ValuesType.VALUES, dictionary)
                : next.encoding().getValuesReader(leaf.descriptor(), ValuesType.VALUES);
        try {
            reader.initFromPage(next.count(), ByteBufferInputStream.wrap(next.values()));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return reader;
    }

    private Value element() {
        turnPage();
        leftInPage--;
        left--;
        return value();
    }

    private Value value() {
        lastDefinition = page.definitions().getAsInt();
        Value value = lastDefinition == present ? leaf.decoder().apply(values) : Value.NULL;
        noteText(lengthOf(value));
        return value;
    }

    private static int lengthOf(Value value) {
        return value instanceof Value.Text text ? text.text().length() : 0;
    }

    private void noteText(int bytes) {
        unreportedBytes += bytes;
        if (unreportedBytes > BYTES_BETWEEN_REPORTS) {
            expansion.accept(unreportedBytes);
            unreportedBytes = 0;
        }
    }

    private boolean listGoesOn() {
        hasReadRepetition = left > 0;
        if (hasReadRepetition) {
            turnPage();
        }
        return hasReadRepetition && page.repetitions().getAsInt() > 0;
    }

    private Value list() {
        if (!hasReadRepetition) {
            listGoesOn();
        }
        hasReadRepetition = false;
        StringBuilder json = new StringBuilder();
        do {
            Value value = element();
            if (lastDefinition < leaf.listLevel()) {
                return lastDefinition == leaf.listLevel() - 1 ? Value.of("[]") : Value.NULL;
            }
            boolean isPlain = value.isNull() || value.type().isNumber() || value.type() == Type.BOOLEAN;
            int before = json.length();
            json.append(json.isEmpty() ? '[' : ',')
                    .append(
                            isPlain
                                    ? value
                                    : '"'
                                            + String.valueOf(JsonStringEncoder.getInstance()
                                                    .quoteAsString(value.toString()))
                                            + '"');
            noteText(json.length() - before - lengthOf(value));
            if (json.length() > LONGEST_LIST) {
                throw new LimitException(
                        Code.INPUT_LIMIT,
                        null,
                        "a list in the column " + leaf.heading() + " is over 16 MB long",
                        "leave that column out");
            }
        } while (listGoesOn());
        return Value.of(json.append(']').toString());
    }

    /** The ids of the numbers that came last, each in the slot that its bits hash to. */
    private static final class Lately {
        static final int SLOT_BITS = 16;

        final long[] bits = new long[1 << SLOT_BITS];
        final int[] ids = new int[1 << SLOT_BITS];

        Lately() {
            Arrays.fill(ids, Ids.NONE);
        }
    }

    /** One entry of the dictionary, in the form that a leaf decodes. */
    private final class Entry extends ValuesReader {
        int number;

        @Override
        public int readInteger() {
            return requireNonNull(dictionary).decodeToInt(number);
        }

        @Override
        public long readLong() {
            return requireNonNull(dictionary).decodeToLong(number);
        }

        @Override
        public float readFloat() {
            return requireNonNull(dictionary).decodeToFloat(number);
        }

        @Override
        public double readDouble() {
            return requireNonNull(dictionary).decodeToDouble(number);
        }

        @Override
        public Binary readBytes() {
            return requireNonNull(dictionary).decodeToBinary(number);
        }

        @Override
        public void skip() {}
    }
}
