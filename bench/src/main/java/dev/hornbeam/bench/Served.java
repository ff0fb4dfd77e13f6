package dev.hornbeam.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;

/** A Hornbeam server on a free port of loopback. */
record Served(Process process, URI url) implements AutoCloseable {
    static Served start(Bench bench, Path database) throws IOException {
        Process process = new ProcessBuilder(bench.hornbeam("serve", "--port", "0", "--db", database))
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        String greeting = Objects.requireNonNull(process.inputReader().readLine(), "the server did not start");
        return new Served(process, URI.create(greeting.substring(greeting.indexOf("http"))));
    }

    Client client() throws IOException {
        return new Client(new Socket(url.getHost(), url.getPort()));
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }

    /** One HTTP connection, kept as light as can be, since it shares the cores with the server. */
    static final class Client implements AutoCloseable {
        private static final byte[] FALSE = "\nfalse\n".getBytes(UTF_8);

        private final Socket socket;
        private final InputStream in;
        private final byte[] buffer = new byte[1 << 16];
        private boolean endsInFalse;

        private Client(Socket socket) throws IOException {
            this.socket = socket;
            this.in = new BufferedInputStream(socket.getInputStream(), 1 << 16);
            socket.setTcpNoDelay(true);
        }

        /** Asks for CSV, reads all of it, and returns how many lines follow the first. A last line "false" does not count. */
        long send(String method, String path, String body) throws IOException {
            int length = request(method, path, "text/csv", body);
            if (length >= 0) {
                return linesIn(length) - (endsInFalse ? 2 : 1);
            }
            long lines = 0;
            do {
                length = Integer.parseInt(line(), 16);
                lines += linesIn(length);
                line();
            } while (length > 0);
            return lines - (endsInFalse ? 2 : 1);
        }

        /** For an answer that is short enough to come in one piece. */
        String json(String method, String path, String body) throws IOException {
            return new String(in.readNBytes(request(method, path, "application/json", body)), UTF_8);
        }

        /** Starts a watch, and returns when its first event is on the way. */
        void watch(String query) throws IOException {
            request("POST", "/v1/watch", "application/x-ndjson", query);
        }

        /** Reads the events of a watch up to one that has the text. */
        void await(String text) throws IOException {
            socket.setSoTimeout((int) Duration.ofMinutes(1).toMillis());
            // Jetty ends a chunk only when it sends the next, so the wait must not be for that end.
            while (!new String(in.readNBytes(Integer.parseInt(line(), 16)), UTF_8).contains(text)) {
                line();
            }
        }

        /** Reads the head of the response, and returns the length of its body, or -1 if that comes in chunks. */
        private int request(String method, String path, String accept, String body) throws IOException {
            socket.getOutputStream()
                    .write((method + " " + path + " HTTP/1.1\r\nHost: localhost\r\nAccept: " + accept
                                    + "\r\nContent-Length: " + body.getBytes(UTF_8).length + "\r\n\r\n" + body)
                            .getBytes(UTF_8));
            String status = line();
            if (!status.startsWith("HTTP/1.1 20")) {
                throw new IOException(status);
            }
            int length = -1;
            for (String header = line(); !header.isEmpty(); header = line()) {
                length = header.startsWith("Content-Length: ")
                        ? Integer.parseInt(header.substring(header.indexOf(' ') + 1))
                        : length;
            }
            return length;
        }

        private long linesIn(int length) throws IOException {
            long lines = 0;
            for (int left = length; left > 0; left -= buffer.length) {
                int read = in.readNBytes(buffer, 0, Math.min(left, buffer.length));
                for (int i = 0; i < read; i++) {
                    lines += buffer[i] == '\n' ? 1 : 0;
                }
                endsInFalse = read >= FALSE.length
                        && Arrays.equals(buffer, read - FALSE.length, read, FALSE, 0, FALSE.length);
            }
            return lines;
        }

        private String line() throws IOException {
            int length = 0;
            for (int next = in.read(); next != '\n'; next = in.read()) {
                if (next < 0) {
                    throw new IOException("the server closed the connection");
                }
                buffer[length++] = (byte) next;
            }
            return new String(buffer, 0, length - 1, UTF_8);
        }

        @Override
        public void close() throws IOException {
            socket.close();
        }
    }
}
