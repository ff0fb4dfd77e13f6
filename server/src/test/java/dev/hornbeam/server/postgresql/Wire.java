package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A client that sends just the messages it is told to, and shows each answer as a line. */
final class Wire implements AutoCloseable {
    private static final int PATIENCE_MILLIS = 60_000;

    final Socket socket;
    final Map<String, String> settings = new HashMap<>();
    int id;
    int secret;
    private final DataInputStream in;
    private final ByteArrayOutputStream unsent = new ByteArrayOutputStream();

    Wire(int port) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setSoTimeout(PATIENCE_MILLIS);
        socket.setTcpNoDelay(true);
        in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    }

    static Wire admitted(String url) throws IOException {
        Wire wire = new Wire(URI.create(url.replace("jdbc:", "")).getPort()).greet();
        assertThat(wire.answers()).endsWith("Z I");
        return wire;
    }

    Wire greet() {
        return add('\0', 3 << 16, "user", "test", "database", "postgres", "TimeZone", "UTC", "");
    }

    /** A String ends in a zero byte, a Short has two bytes and an Integer four; a byte[] goes as it is. */
    static byte[] message(char type, Object... parts) {
        ByteBuffer body = ByteBuffer.allocate(1 << 13);
        for (Object part : parts) {
            if (part instanceof String text) {
                body.put(text.getBytes(UTF_8)).put((byte) 0);
            } else if (part instanceof Short number) {
                body.putShort(number);
            } else if (part instanceof Integer number) {
                body.putInt(number);
            } else {
                body.put(part instanceof Character letter ? new byte[] {(byte) letter.charValue()} : (byte[]) part);
            }
        }
        ByteBuffer whole = ByteBuffer.allocate(body.position() + (type == 0 ? 4 : 5));
        return (type == 0 ? whole : whole.put((byte) type))
                .putInt(body.position() + 4)
                .put(body.flip())
                .array();
    }

    Wire add(char type, Object... parts) {
        return raw(message(type, parts));
    }

    Wire raw(byte[] bytes) {
        unsent.writeBytes(bytes);
        return this;
    }

    Wire parse(String name, String sql) {
        return add('P', name, sql, (short) 0);
    }

    Wire bind(String portal, String statement, boolean binaryValues, boolean binaryRows, byte[]... values) {
        List<Object> parts = new ArrayList<>(
                List.of(portal, statement, (short) 1, (short) (binaryValues ? 1 : 0), (short) values.length));
        Arrays.stream(values)
                .forEach(value -> parts.addAll(value == null ? List.of(-1) : List.of(value.length, value)));
        parts.addAll(List.of((short) 1, (short) (binaryRows ? 1 : 0)));
        return add('B', parts.toArray());
    }

    Wire send() throws IOException {
        if (unsent.size() > 0) {
            unsent.writeTo(socket.getOutputStream());
        }
        unsent.reset();
        return this;
    }

    List<String> query(String sql) throws IOException {
        return add('Q', sql).answers();
    }

    List<String> sync() throws IOException {
        return add('S').answers();
    }

    /** Up to ReadyForQuery, a request for a password, or the end. Bytes show as Latin-1. */
    List<String> answers() throws IOException {
        send();
        List<String> lines = new ArrayList<>();
        for (int type = in.read(); type >= 0; type = in.read()) {
            byte[] body = in.readNBytes(in.readInt() - 4);
            String text = new String(body, ISO_8859_1);
            switch (type) {
                case 'K' -> {
                    id = ByteBuffer.wrap(body).getInt();
                    secret = ByteBuffer.wrap(body).getInt(4);
                }
                case 'S' -> settings.put(text.substring(0, text.indexOf(0)), text.substring(text.indexOf(0)));
                case 'E', 'N' ->
                    lines.add((char) type + " " + text.substring(text.indexOf("\0C") + 2, text.indexOf("\0C") + 7));
                case 'T' -> lines.add("T " + columns(ByteBuffer.wrap(body)));
                default -> lines.add((char) type + " " + (type == 'C' ? text.replace("\0", "") : text));
            }
            if (type == 'Z' || (type == 'R' && body[3] != 0)) {
                break;
            }
        }
        return lines;
    }

    /** Each as its name, type, modifier and format. */
    private static List<String> columns(ByteBuffer body) {
        List<String> columns = new ArrayList<>();
        for (int count = body.getShort(); columns.size() < count; ) {
            StringBuilder name = new StringBuilder();
            for (byte next = body.get(); next != 0; next = body.get()) {
                name.append((char) next);
            }
            body.position(body.position() + 6);
            columns.add(
                    name + ":" + body.getInt() + ":" + body.getShort() + ":" + body.getInt() + ":" + body.getShort());
        }
        return columns;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
