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
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** The pages of one column of one row group, read and unpacked one at a time. */
final class Pages implements PageReader {
    private final FileChannel file;
    private final ColumnMetaData chunk;
    private final String name;
    private final long mostBytes;
    private long position;

    Pages(FileChannel file, ColumnMetaData chunk, String name, long mostBytes) {
        this.file = file;
        this.chunk = chunk;
        this.name = name;
        this.mostBytes = mostBytes;
        this.position = chunk.dictionary_page_offset > 0
                ? Math.min(chunk.dictionary_page_offset, chunk.data_page_offset)
                : chunk.data_page_offset;
    }

    @Override
    public long getTotalValueCount() {
        return chunk.num_values;
    }

    @Override
    public @Nullable DictionaryPage readDictionaryPage() {
        long start = position;
        PageHeader header = header();
        if (header.type != PageType.DICTIONARY_PAGE) {
            position = start;
            return null;
        }
        requireRoom(header.dictionary_page_header.num_values * (long) Long.BYTES);
        return new DictionaryPage(
                unpack(body(header), 0, header.uncompressed_page_size),
                header.dictionary_page_header.num_values,
                encoding(header.dictionary_page_header.encoding));
    }

    @Override
    public DataPage readPage() {
        PageHeader header = header();
        byte[] body = body(header);
        if (header.type == PageType.DATA_PAGE) {
            DataPageHeader page = header.data_page_header;
            return new DataPageV1(
                    unpack(body, 0, header.uncompressed_page_size),
                    page.num_values,
                    header.uncompressed_page_size,
                    null,
                    encoding(page.repetition_level_encoding),
                    encoding(page.definition_level_encoding),
                    encoding(page.encoding));
        }
        DataPageHeaderV2 page = header.data_page_header_v2;
        int levels = page.repetition_levels_byte_length + page.definition_levels_byte_length;
        return DataPageV2.uncompressed(
                page.num_rows,
                page.num_nulls,
                page.num_values,
                BytesInput.from(body, 0, page.repetition_levels_byte_length),
                BytesInput.from(body, page.repetition_levels_byte_length, page.definition_levels_byte_length),
                encoding(page.encoding),
                page.is_compressed
                        ? unpack(body, levels, header.uncompressed_page_size - levels)
                        : BytesInput.from(body, levels, body.length - levels),
                null);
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

    private BytesInput unpack(byte[] body, int from, int size) {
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
        return BytesInput.from(bytes);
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
