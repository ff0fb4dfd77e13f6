package dev.hornbeam.sql.type;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;

/** The text of a BYTEA. */
public final class Bytes {
    private static final String HEX = "\\x";

    private Bytes() {}

    public static String print(byte[] bytes) {
        return HEX + HexFormat.of().formatHex(bytes);
    }

    /** Reads \x and pairs of hexadecimal digits, or else a text with octal escapes. Throws {@link IllegalArgumentException}. */
    public static byte[] parse(String text) {
        if (text.startsWith(HEX)) {
            return HexFormat.of().parseHex(text.substring(HEX.length()).replace(" ", ""));
        }
        byte[] written = text.getBytes(UTF_8);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int at = 0;
        while (at < written.length) {
            String escape = written[at] == '\\'
                    ? new String(written, at + 1, Math.min(3, written.length - at - 1), UTF_8)
                    : null;
            if (escape == null || escape.startsWith("\\")) {
                bytes.write(written[at]);
                at += escape == null ? 1 : 2;
            } else if (escape.matches("[0-3][0-7][0-7]")) {
                bytes.write(Integer.parseInt(escape, 8));
                at += 4;
            } else {
                throw new IllegalArgumentException();
            }
        }
        return bytes.toByteArray();
    }
}
