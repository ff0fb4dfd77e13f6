package dev.hornbeam.formats.parquet;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.function.IntSupplier;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridDecoder;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** The pages of one column of one row group, read and unpacked one at a time. */
final class ColumnPages {
    private final FileChannel file;
    private final ColumnMetaData chunk;
    private final String name;
    private final long mostBytes;
    private final ColumnDescriptor column;
    private long position;

    /** The levels of each value say whether it begins a row, and whether it is null. Only the others are among the values. */
    record Page(int count, IntSupplier repetitions, IntSupplier definitions, Encoding encoding, ByteBuffer values) {}

    ColumnPages(FileChannel file, ColumnDescriptor column, ColumnMetaData chunk, String name, long mostBytes) {
        this.file = file;
        this.column = column;
        this.chunk = chunk;
        this.name = name;
        this.mostBytes = mostBytes;
        this.position = chunk.dictionary_page_offset > 0
                ? Math.min(chunk.dictionary_page_offset, chunk.data_page_offset)
                : chunk.data_page_offset;
    }

    long valueCount() {
        return chunk.num_values;
    }

    /** It comes before the other pages, if there is one. */
    @Nullable
    Dictionary dictionary() {
        long start = position;
        PageHeader header = header();
        if (header.type != PageType.DICTIONARY_PAGE) {
            position = start;
            return null;
        }
        int entries = header.dictionary_page_header.num_values;
        requireRoom(entries * (long) Long.BYTES);
        Encoding encoding = encoding(header.dictionary_page_header.encoding);
        BytesInput bytes = BytesInput.from(unpack(body(header), 0, header.uncompressed_page_size));
        try {
            return encoding.initDictionary(column, new DictionaryPage(bytes, entries, encoding));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    Page next() {
        PageHeader header = header();
        byte[] body = body(header);
        if (header.type == PageType.DATA_PAGE) {
            DataPageHeader page = header.data_page_header;
            ByteBuffer rest = unpack(body, 0, header.uncompressed_page_size);
            return new Page(
                    page.num_values,
                    levels(
                            encoding(page.repetition_level_encoding),
                            ValuesType.REPETITION_LEVEL,
                            page.num_values,
                            rest),
                    levels(
                            encoding(page.definition_level_encoding),
                            ValuesType.DEFINITION_LEVEL,
                            page.num_values,
                            rest),
                    encoding(page.encoding),
                    rest.slice());
        }
        DataPageHeaderV2 page = header.data_page_header_v2;
        int repetitions = page.repetition_levels_byte_length;
        int levels = repetitions + page.definition_levels_byte_length;
        return new Page(
                page.num_values,
                runsOfLevels(column.getMaxRepetitionLevel(), new ByteArrayInputStream(body, 0, repetitions)),
                runsOfLevels(
                        column.getMaxDefinitionLevel(),
                        new ByteArrayInputStream(body, repetitions, levels - repetitions)),
                encoding(page.encoding),
                page.is_compressed
                        ? unpack(body, levels, header.uncompressed_page_size - levels)
                        : ByteBuffer.wrap(body, levels, body.length - levels).slice());
    }

    /** In the first kind of page, levels say their own length. The buffer is moved past them. */
    private IntSupplier levels(Encoding encoding, ValuesType kind, int count, ByteBuffer rest) {
        ValuesReader reader = encoding.getValuesReader(column, kind);
        ByteBufferInputStream in = ByteBufferInputStream.wrap(rest.slice());
        try {
            reader.initFromPage(count, in);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        rest.position(rest.position() + (int) in.position());
        return reader::readInteger;
    }

    private static IntSupplier runsOfLevels(int highest, InputStream runs) {
        if (highest == 0) {
            return () -> 0;
        }
        RunLengthBitPackingHybridDecoder decoder =
                new RunLengthBitPackingHybridDecoder(BytesUtils.getWidthFromMaxInt(highest), runs);
        return () -> {
            try {
                return decoder.readInt();
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        };
    }

    @SuppressWarnings("InputStreamSlowMultibyteRead") // A header is a few dozen bytes.
    private PageHeader header() {
        try {
            // Other threads read the file too, so each read names its own position.
            return Util.readPageHeader(new InputStream() {
                private final ByteBuffer ahead = ByteBuffer.allocate(256).limit(0);

                @Override
                public int read() throws IOException {
                    if (!ahead.hasRemaining()) {
                        file.read(ahead.clear(), position);
                        ahead.flip();
                    }
                    position++;
                    return ahead.hasRemaining() ? ahead.get() & 0xFF : -1;
                }
            });
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private byte[] body(PageHeader header) {
        requireRoom(Math.max(header.compressed_page_size, header.uncompressed_page_size));
        ByteBuffer body = ByteBuffer.allocate(header.compressed_page_size);
        try {
            while (body.hasRemaining()) {
                if (file.read(body, position + body.position()) < 0) {
                    throw new EOFException();
                }
            }
            CRC32 sum = new CRC32();
            sum.update(body.array());
            if (header.isSetCrc() && header.crc != (int) sum.getValue()) {
                throw new IOException("a page does not match its checksum");
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        position += header.compressed_page_size;
        return body.array();
    }

    private void requireRoom(long bytes) {
        if (bytes > mostBytes) {
            throw new LimitException(
                    Code.INPUT_LIMIT,
                    null,
                    name + " has a page of " + (bytes >> 20) + " MB, which is too much for the Java heap",
                    "write it with smaller pages, or give the heap more with HORNBEAM_JAVA_OPTS=-Xmx8g");
        }
    }

    private ByteBuffer unpack(byte[] body, int from, int size) {
        byte[] bytes = new byte[size];
        int length = body.length - from;
        int unpacked = size == 0
                ? 0
                : switch (chunk.codec) {
                    case UNCOMPRESSED ->
                        ByteBuffer.wrap(bytes).put(body, from, length).position();
                    case SNAPPY -> new SnappyDecompressor().decompress(body, from, length, bytes, 0, size);
                    case ZSTD -> new ZstdDecompressor().decompress(body, from, length, bytes, 0, size);
                    case LZ4_RAW -> new Lz4Decompressor().decompress(body, from, length, bytes, 0, size);
                    case GZIP -> gunzip(new ByteArrayInputStream(body, from, length), bytes);
                    default ->
                        throw new InputException(
                                Code.NOT_SUPPORTED,
                                name + " is compressed with " + chunk.codec + ", which is not known here",
                                "write it with snappy, zstd, gzip or lz4");
                };
        if (unpacked != size) {
            throw new UncheckedIOException(new EOFException());
        }
        return ByteBuffer.wrap(bytes);
    }

    private static int gunzip(InputStream packed, byte[] into) {
        try (InputStream in = new GZIPInputStream(packed)) {
            return in.readNBytes(into, 0, into.length);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static Encoding encoding(org.apache.parquet.format.Encoding stored) {
        return Encoding.valueOf(stored.name());
    }
}
