package dev.hornbeam.formats.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.formats.table.BadRow;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.InputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

/** The character set of a file. {@code guessed} says that the bytes do not settle it. */
public record Encoding(Charset charset, boolean guessed) {
    private static final int BUFFER = 1 << 16;
    private static final int BYTE_ORDER_MARK = 0xFEFF;

    /** Looks at the whole file, unless a byte-order mark or zero bytes tell at once. */
    public static Encoding of(Input input, @Nullable Charset given) throws IOException {
        byte[] head = input.head();
        Charset evident = given != null ? given : marked(head, input);
        if (evident != null) {
            return new Encoding(evident, false);
        }
        Flaws flaws = flaws(input, UTF_8, Integer.MAX_VALUE);
        // A few bad bytes among sound multi-byte characters are damage, and reading it all as legacy text would hide
        // that.
        return flaws.count() <= flaws.soundNonAscii() ? new Encoding(UTF_8, false) : new Encoding(legacy(head), true);
    }

    /** Reads any bytes without an error, and is right about what is ASCII. */
    public static Reader signsOf(Input input) throws IOException {
        Charset evident = marked(input.head(), input.called(input.name(), null));
        return evident == null
                ? new InputStreamReader(input.open(), StandardCharsets.ISO_8859_1)
                : new Encoding(evident, false).open(input);
    }

    /** What the file's start suggests. The rest of it has yet to bear that out. */
    static Encoding presumed(Input input, @Nullable Charset given) throws IOException {
        return new Encoding(
                given != null ? given : Objects.requireNonNullElse(marked(input.head(), input), UTF_8), false);
    }

    /** Reads strictly, and without the byte-order mark. */
    public BufferedReader open(Input input) throws IOException {
        BufferedReader reader = new BufferedReader(new InputStreamReader(input.open(), charset.newDecoder()));
        try {
            do {
                reader.mark(1);
            } while (reader.read() == BYTE_ORDER_MARK);
            reader.reset();
            return reader;
        } catch (IOException failure) {
            reader.close();
            throw failure;
        }
    }

    /** The error for a file that could not be read, with the line if a byte was at fault. */
    public InputException explain(Input input, IOException failure) {
        try {
            if (failure instanceof CharacterCodingException) {
                return BadRow.at(
                        input,
                        flaws(input, charset, 1).firstLine(),
                        "this line is not valid " + charset.name(),
                        "mend it, or name the file's character set with --encoding");
            }
        } catch (IOException alsoNow) {
            failure.addSuppressed(alsoNow);
        }
        return FileProblems.unreadable(input.name(), failure);
    }

    private static @Nullable Charset marked(byte[] head, Input input) {
        String start = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
        if (start.startsWith("efbbbf")) {
            return UTF_8;
        } else if (start.equals("fffe0000") || start.equals("0000feff")) {
            return Charset.forName("UTF-32");
        } else if (start.startsWith("fffe") || start.startsWith("feff")) {
            return StandardCharsets.UTF_16;
        } else if (input.declaredCharset() != null) {
            return input.declaredCharset();
        }
        long[] zeros = new long[2];
        for (int i = 0; i < head.length; i++) {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        }
        if (Math.max(zeros[0], zeros[1]) * 20 > head.length) {
            return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
        }
        return null;
    }

    /** Western text has its accented letters singly. A detector is asked only about runs of them, where it is reliable. */
    private static Charset legacy(byte[] head) {
        int high = 0;
        int inRuns = 0;
        for (int i = 0; i < head.length; i++) {
            high += head[i] < 0 ? 1 : 0;
            inRuns += i >= 2 && head[i] < 0 && head[i - 1] < 0 && head[i - 2] < 0 ? 1 : 0;
        }
        if (inRuns * 4 > high) {
            UniversalDetector detector = new UniversalDetector();
            detector.handleData(head);
            detector.dataEnd();
            String name = detector.getDetectedCharset();
            if (name != null && Charset.isSupported(name)) {
                return Charset.forName(name);
            }
        }
        return Charset.forName("windows-1252");
    }

    private record Flaws(long count, long firstLine, long soundNonAscii) {}

    private static Flaws flaws(Input input, Charset charset, int enough) throws IOException {
        CharsetDecoder decoder = charset.newDecoder();
        ByteBuffer bytes = ByteBuffer.allocate(BUFFER);
        char[] decoded = new char[BUFFER];
        long count = 0;
        long line = 1;
        long nonAscii = 0;
        try (InputStream in = input.open()) {
            for (boolean more = true; more && count < enough; ) {
                int read = in.read(bytes.array(), bytes.position(), bytes.remaining());
                more = read >= 0;
                bytes.position(bytes.position() + Math.max(read, 0)).flip();
                for (CoderResult result = CoderResult.OVERFLOW; !result.isUnderflow(); ) {
                    CharBuffer chars = CharBuffer.wrap(decoded);
                    result = decoder.decode(bytes, chars, !more);
                    for (int i = 0; i < chars.position(); i++) {
                        line += decoded[i] == '\n' && count == 0 ? 1 : 0;
                        nonAscii += decoded[i] >= 0x80 ? 1 : 0;
                    }
                    if (result.isError()) {
                        count++;
                        bytes.position(bytes.position() + result.length());
                    }
                }
                bytes.compact();
            }
        }
        return new Flaws(count, line, nonAscii);
    }
}
