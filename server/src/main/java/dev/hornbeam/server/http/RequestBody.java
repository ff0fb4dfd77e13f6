package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.server.guard.ServerOptions;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.zip.GZIPInputStream;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** A request's body, read whole before any work begins, so that a slow sender holds no lock and no place in the queue. */
final class RequestBody implements AutoCloseable {
    private static final int MOST_TO_DISCARD = 64 << 20;

    private final Request request;
    private final ServerOptions.Capacity capacity;
    private final Meter memory;
    private byte[] bytes = {};
    private @Nullable Input upload;
    private @Nullable InputStream stream;
    private boolean isBroken;

    RequestBody(Request request, ServerOptions.Capacity capacity, Meter memory) {
        this.memory = memory;
        this.request = request;
        this.capacity = capacity;
    }

    /** Refuses any body, since a route that ignored one would do something other than was meant. */
    void requireNone() throws IOException {
        if (request.getLength() > 0
                || (request.getHeaders().contains("Transfer-Encoding") && open().read(new byte[1], 0, 1) >= 0)) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "this route takes no body, so nothing was done",
                    request.getMethod().equals("DELETE")
                            ? "to delete rows, use POST /v1/transaction; to drop the whole, send no body"
                            : "leave it out");
        }
    }

    /** An upload goes to a temporary file, and anything else into memory. */
    void receive(boolean isUpload) throws IOException {
        if (request.getHeaders().contains("Content-Range")) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "a body cannot be sent in parts with Content-Range",
                    "send it whole, or append whole rows with POST");
        }
        String coding = Objects.toString(request.getHeaders().get("Content-Encoding"), "identity");
        boolean isGzip = coding.matches("(?i)(x-)?gzip");
        if (!isGzip && !coding.equalsIgnoreCase("identity")) {
            throw new InputException(
                    Code.UNSUPPORTED_MEDIA_TYPE,
                    "the Content-Encoding " + coding + " is not known here",
                    "use gzip, or none");
        }
        long limit = isUpload ? capacity.maxUpload() : Math.min(capacity.maxBody(), Integer.MAX_VALUE - 8);
        Supplier<LimitException> tooLarge = () -> new LimitException(
                Code.INPUT_LIMIT,
                null,
                "the request's body is over the limit of " + limit + " bytes",
                "send less, or raise " + (isUpload ? "--max-upload" : "--max-body"));
        if (request.getLength() > limit) {
            throw tooLarge.get();
        }
        InputStream limited = limit(open(), limit, tooLarge);
        if (isUpload) {
            // Whoever reads a file undoes gzip.
            upload = Input.copyOf("<body>", limited);
            return;
        }
        bytes = read(limited, request.getLength() >= 0 ? (int) request.getLength() + 1 : Integer.MAX_VALUE);
        if (isGzip) {
            try (InputStream unpacked = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
                bytes = read(limit(unpacked, limit, tooLarge), Integer.MAX_VALUE);
            } catch (IOException damaged) {
                throw new InputException(
                        Code.BAD_REQUEST,
                        "the request's body is not valid gzip",
                        "mend it, or leave out Content-Encoding");
            }
        }
    }

    /** Pays for the bytes as they come, and not for a length that is only claimed. They are held twice: in pieces, or as text too. */
    private byte[] read(InputStream in, int most) throws IOException {
        return new FilterInputStream(in) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int read = super.read(into, offset, length);
                memory.charge(2L * Math.max(read, 0));
                return read;
            }
        }.readNBytes(most);
    }

    private InputStream open() {
        stream = Content.Source.asInputStream(request);
        return new FilterInputStream(stream) {
            @Override
            public int read(byte[] into, int offset, int length) {
                try {
                    return super.read(into, offset, length);
                } catch (IOException
                        | HttpException.RuntimeException
                        | HttpException.IllegalArgumentException failure) {
                    isBroken = true;
                    throw failure.getCause() instanceof TimeoutException
                            ? new InputException(
                                    Code.REQUEST_TIMEOUT,
                                    "the request's body stopped coming, so nothing was done",
                                    "send it again, or raise --client-idle")
                            : new InputException(
                                    Code.BAD_REQUEST,
                                    "the request's body broke off, so nothing was done",
                                    "send it again");
                }
            }
        };
    }

    private static InputStream limit(InputStream in, long limit, Supplier<LimitException> tooLarge) {
        return new FilterInputStream(in) {
            private long count;

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int read = super.read(into, offset, length);
                count += Math.max(read, 0);
                if (count > limit) {
                    throw tooLarge.get();
                }
                return read;
            }
        };
    }

    /** What Content-Type says of the character set, if anything. */
    Optional<Charset> charset() {
        Map<String, String> parameters = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        HttpField.getValueParameters(Objects.toString(request.getHeaders().get("Content-Type"), ""), parameters);
        try {
            return Optional.ofNullable(parameters.get("charset")).map(Charset::forName);
        } catch (IllegalArgumentException unknown) {
            throw new InputException(
                    Code.UNSUPPORTED_MEDIA_TYPE,
                    "the charset " + parameters.get("charset") + " is not known here",
                    "send UTF-8");
        }
    }

    /** The first bytes of the SHA-256 of some text and the body. */
    long digest(String before) throws IOException {
        MessageDigest sha;
        try {
            sha = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException required) {
            throw new IllegalStateException(required);
        }
        sha.update(before.getBytes(UTF_8));
        try (InputStream in = upload == null ? new ByteArrayInputStream(bytes) : upload.openRaw()) {
            in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), sha));
        }
        return ByteBuffer.wrap(sha.digest()).getLong();
    }

    byte[] bytes() {
        return bytes;
    }

    String text() {
        Charset charset = charset().orElse(UTF_8);
        // A strict decoder takes twice the memory, and is needed only to tell damage from a U+FFFD that was meant.
        String text = new String(bytes, charset);
        try {
            return text.indexOf('\uFFFD') < 0
                    ? text
                    : charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException miscoded) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "the request's body is not valid " + charset,
                    "encode it as UTF-8, or name its charset in Content-Type");
        }
    }

    JsonNode json() {
        return Json.parse(text(), memory);
    }

    Input upload() {
        if (upload == null) {
            throw new InputException(
                    Code.BAD_REQUEST, "this route takes a file, not JSON", "send it with another Content-Type");
        }
        return upload;
    }

    /**
     * Reads what a refused client is still sending, within reason. Closing on it would reset the connection before it saw why.
     * Returns false if the client has stalled.
     */
    boolean discard() {
        if (!isBroken
                && request.getLength() <= MOST_TO_DISCARD
                && (stream != null || !request.getHeaders().contains("Expect"))) {
            InputStream rest = stream != null ? stream : Content.Source.asInputStream(request);
            byte[] scratch = new byte[1 << 13];
            try {
                for (long count = 0, read = 0; read >= 0 && count < MOST_TO_DISCARD; count += read) {
                    read = rest.read(scratch);
                }
            } catch (IOException stalled) {
                isBroken = true;
            }
        }
        return !isBroken;
    }

    @Override
    public void close() {
        if (upload != null) {
            upload.close();
        }
    }
}
