package dev.hornbeam.formats.table;

import io.airlift.compress.zstd.ZstdInputStream;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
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
    private final Path file;
    private final @Nullable Charset charset;

    /** Whether it came out of an archive, so that its own expansion comes on top of that. */
    private final boolean isUnpacked;

    /** The files that closing deletes, which all inputs that come from one share. */
    private final List<Path> temporary;

    private Input(String name, Path file, @Nullable Charset charset, boolean isUnpacked, List<Path> temporary) {
        this.name = name;
        this.file = file;
        this.charset = charset;
        this.isUnpacked = isUnpacked;
        this.temporary = temporary;
    }

    public static Input of(Path file) {
        if (Files.isRegularFile(file)) {
            return new Input(file.toString(), file, null, false, new ArrayList<>());
        }
        try (InputStream once = Files.newInputStream(file)) {
            return copyOf(file.toString(), once);
        } catch (IOException failure) {
            throw FileProblems.unreadable(file, failure);
        }
    }

    public static Input copyOf(String name, InputStream stream) throws IOException {
        List<Path> temporary = new ArrayList<>();
        return new Input(name, write(stream::transferTo, temporary), null, false, temporary);
    }

    /** Other bytes, which last until this input is closed. */
    public Input derive(String otherName, Maker maker) throws IOException {
        return new Input(otherName, write(maker, temporary), charset, true, temporary);
    }

    private static Path write(Maker maker, List<Path> temporary) throws IOException {
        Path made = Files.createTempFile("hornbeam-", ".input");
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(made), BUFFER)) {
            maker.writeTo(out);
        } catch (IOException | RuntimeException | Error failure) {
            Files.deleteIfExists(made);
            throw failure;
        }
        temporary.add(made);
        return made;
    }

    /** The same bytes, with the name and the character set that their sender gives them. */
    public Input called(String other, @Nullable Charset declared) {
        return new Input(other, file, declared, isUnpacked, temporary);
    }

    public String name() {
        return name;
    }

    /** The name in lower case, without the ending of a compression. */
    public String plainName() {
        return name.toLowerCase(Locale.ROOT).replaceFirst("\\.(gz|zst|bz2)$", "");
    }

    public @Nullable Charset declaredCharset() {
        return charset;
    }

    /** The file as it lies on the disk, compressed or not. */
    public Path file() {
        return file;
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
        Buffered in = new Buffered(Files.newInputStream(file), false);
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
        // One that stays lies among the system's temporary files, which are cleared in time.
        temporary.forEach(each -> each.toFile().delete());
        temporary.clear();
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
