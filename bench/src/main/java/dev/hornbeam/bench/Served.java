package dev.hornbeam.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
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
            socket.getOutputStream()
                    .write((method + " " + path + " HTTP/1.1\r\nHost: localhost\r\nAccept: text/csv\r\nContent-Length: "
                                    + body.getBytes(UTF_8).length + "\r\n\r\n" + body)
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
