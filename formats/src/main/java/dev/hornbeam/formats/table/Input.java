package dev.hornbeam.formats.table;

import dev.hornbeam.language.function.Texts;
import io.airlift.compress.zstd.ZstdInputStream;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.jspecify.annotations.Nullable;

/** Bytes that can be read more than once: a file, or a stream that has been copied to one. Gzip, zstd and bzip2 are undone. */
public final class Input implements AutoCloseable {
    private static final int BUFFER = 1 << 16;

    /** Writes the bytes of an input that is made from another. */
    public interface Maker {
        void writeTo(OutputStream out) throws IOException;
    }

    private final String name;
    private final FileChannel channel;

    /** Null for a copy, until a library needs it under a name. */
    private @Nullable Path file;

    private final @Nullable Charset charset;

    /** Whether it came out of an archive, so that its own expansion comes on top of that. */
    private final boolean isUnpacked;

    /** What closing lets go of, which all inputs that come from one share. */
    private final List<Closeable> held;

    private Input(
            String name,
            FileChannel channel,
            @Nullable Path file,
            @Nullable Charset charset,
            boolean isUnpacked,
            List<Closeable> held) {
        this.name = name;
        this.channel = channel;
        this.file = file;
        this.charset = charset;
        this.isUnpacked = isUnpacked;
        this.held = held;
    }

    public static Input of(Path file) {
        try {
            if (Files.isRegularFile(file)) {
                FileChannel channel = FileChannel.open(file);
                return new Input(file.toString(), channel, file, null, false, new ArrayList<>(List.of(channel)));
            }
            try (InputStream once = Files.newInputStream(file)) {
                return copyOf(file.toString(), once);
            }
        } catch (IOException failure) {
            throw FileProblems.unreadable(file, failure);
        }
    }

    public static Input copyOf(String name, InputStream stream) throws IOException {
        return madeBy(name, stream::transferTo);
    }

    public static Input madeBy(String name, Maker maker) throws IOException {
        List<Closeable> held = new ArrayList<>();
        return new Input(name, write(maker, held), null, null, false, held);
    }

    /** Other bytes, which last until this input is closed. */
    public Input derive(String otherName, Maker maker) throws IOException {
        return new Input(otherName, write(maker, held), null, charset, true, held);
    }

    private static FileChannel write(Maker maker, List<Closeable> held) throws IOException {
        FileChannel made = TemporaryFiles.unnamed();
        try {
            OutputStream out = new BufferedOutputStream(Channels.newOutputStream(made), BUFFER);
            maker.writeTo(out);
            out.flush();
        } catch (IOException | RuntimeException | Error failure) {
            made.close();
            throw failure;
        }
        held.add(made);
        return made;
    }

    /** The same bytes, with the name and the character set that their sender gives them. */
    public Input called(String other, @Nullable Charset declared) {
        return new Input(other, channel, file, declared, isUnpacked, held);
    }

    public String name() {
        return name;
    }

    /** The name in lower case, without the ending of a compression. */
    public String plainName() {
        return Texts.lower(name).replaceFirst("\\.(gz|zst|bz2)$", "");
    }

    public @Nullable Charset declaredCharset() {
        return charset;
    }

    /** The bytes as they lie on the disk, compressed or not. All who read the input share this, and none may close it. */
    public FileChannel channel() {
        return channel;
    }

    /** How many bytes lie on the disk. */
    public long size() {
        try {
            return channel.size();
        } catch (IOException failure) {
            throw FileProblems.unreadable(name, failure);
        }
    }

    /** Those bytes under a name, for a library that needs one. */
    public Path file() throws IOException {
        if (file == null) {
            Path copy = TemporaryFiles.named();
            held.add(() -> Files.deleteIfExists(copy));
            try (OutputStream out = Files.newOutputStream(copy)) {
                openRaw().transferTo(out);
            }
            file = copy;
        }
        return file;
    }

    /** Those bytes from their start. */
    public InputStream openRaw() {
        return new InputStream() {
            private long position;

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int count = channel.read(ByteBuffer.wrap(into, offset, length), position);
                position += Math.max(0, count);
                return count;
            }

            /** Gzip asks this to learn whether another member follows. */
            @Override
            public int available() throws IOException {
                return (int) Math.min(Integer.MAX_VALUE, Math.max(0, channel.size() - position));
            }
        };
    }

    /** The same bytes in a file that is not compressed, for a format that is not read from start to end. */
    public Input uncompressed() throws IOException {
        try (InputStream in = open()) {
            return in instanceof Buffered plain && !plain.isCompressed ? this : derive(name, in::transferTo);
        }
    }

    public byte[] head() throws IOException {
        try (InputStream in = open()) {
            return in.readNBytes(BUFFER);
        }
    }

    public InputStream open() throws IOException {
        Buffered in = new Buffered(openRaw(), false);
        try {
            in.mark(Long.BYTES);
            String magic = HexFormat.of().formatHex(in.readNBytes(Long.BYTES));
            in.reset();
            if (magic.startsWith("1f8b") && !isUnpacked) {
                // By itself, gzip cannot expand much over a thousandfold.
                return new Buffered(new GZIPInputStream(in, BUFFER), true);
            }
            boolean isZstd = magic.startsWith("28b52ffd") || magic.startsWith("502a4d18");
            return magic.startsWith("1f8b") || isZstd || magic.matches("425a683[1-9](31415926|17724538)")
                    ? new Buffered(
                            new Decompression(
                                    name,
                                    in,
                                    packed -> isZstd
                                            ? Codecs.zstd(packed)
                                            : magic.startsWith("1f8b")
                                                    ? new GZIPInputStream(packed)
                                                    : Codecs.bzip2(packed)),
                            true)
                    : in;
        } catch (IOException failure) {
            in.close();
            throw failure;
        }
    }

    @Override
    public void close() {
        for (Closeable each : held) {
            try {
                each.close();
            } catch (IOException stays) {
                // It goes with the process, or as a leftover.
            }
        }
        held.clear();
    }

    private static final class Buffered extends BufferedInputStream {
        final boolean isCompressed;

        Buffered(InputStream in, boolean isCompressed) {
            super(in, BUFFER);
            this.isCompressed = isCompressed;
        }
    }

    /** In a class of their own, so that the libraries are loaded only when they are needed. */
    private static final class Codecs {
        static InputStream zstd(InputStream packed) {
            return new ZstdInputStream(packed);
        }

        static InputStream bzip2(InputStream packed) throws IOException {
            return new BZip2CompressorInputStream(packed, true);
        }
    }
}
