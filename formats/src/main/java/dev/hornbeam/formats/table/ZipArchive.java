package dev.hornbeam.formats.table;

import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.channels.CloseShieldChannel;

/** The files in a zip archive. Their names are never used as paths. */
public final class ZipArchive implements AutoCloseable {
    private final Input input;
    private final ZipFile zip;

    public ZipArchive(Input input) throws IOException {
        this.input = input;
        this.zip = ZipFile.builder()
                .setSeekableByteChannel(CloseShieldChannel.wrap(input.channel()))
                .get();
    }

    public List<String> files() {
        return Collections.list(zip.getEntries()).stream()
                .filter(entry -> !entry.isDirectory())
                .map(ZipArchiveEntry::getName)
                .toList();
    }

    /** The sizes that an archive states may be false, so the bytes are counted as they come. */
    public InputStream open(String file) throws IOException {
        ZipArchiveEntry entry = zip.getEntry(file);
        boolean isDeflated = entry.getMethod() == ZipArchiveEntry.DEFLATED;
        if (!zip.canReadEntryData(entry) || (!isDeflated && entry.getMethod() != ZipArchiveEntry.STORED)) {
            throw new IOException(file + " in it is encrypted, or packed in a way that is not known here");
        }
        InputStream bytes = new Decompression(
                input.name(),
                zip.getRawInputStream(entry),
                packed -> isDeflated ? new InflaterInputStream(packed, new Inflater(true)) : packed);
        return new CheckedInputStream(bytes, new CRC32()) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int read = super.read(into, offset, length);
                if (read < 0 && getChecksum().getValue() != entry.getCrc()) {
                    throw new IOException(file + " in it is damaged");
                }
                return read;
            }
        };
    }

    public Input extract(String file) throws IOException {
        try (InputStream in = open(file)) {
            return input.derive(input.name() + "/" + file, in::transferTo);
        }
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }
}
