package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.server.guard.ServerOptions;
import dev.hornbeam.storage.csv.Input;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.function.Supplier;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** A request's body, read whole before any work begins, so that a slow sender holds no lock and no place in the queue. */
final class RequestBody implements AutoCloseable {
    private static final int MOST_TO_DISCARD = 64 << 20;

    private final Request request;
    private final ServerOptions.Capacity capacity;
    private byte[] bytes = {};
    private @Nullable Input upload;
    private @Nullable InputStream stream;

    RequestBody(Request request, ServerOptions.Capacity capacity) {
        this.request = request;
        this.capacity = capacity;
    }

    /** An upload goes to a temporary file, and anything else into memory. */
    void receive(boolean isUpload) throws IOException {
        long limit = isUpload ? capacity.maxUpload() : Math.min(capacity.maxBody(), Integer.MAX_VALUE - 8);
        Supplier<LimitException> tooLarge = () -> new LimitException(
                Code.INPUT_LIMIT,
                null,
                "the request's body is over the limit of " + limit + " bytes",
                "send less, or raise " + (isUpload ? "--max-upload" : "--max-body"));
        if (request.getLength() > limit) {
            throw tooLarge.get();
        }
        stream = Content.Source.asInputStream(request);
        InputStream limited = new FilterInputStream(stream) {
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
        if (isUpload) {
            upload = Input.copyOf("<body>", limited);
        } else {
            bytes = request.getLength() >= 0
                    ? limited.readNBytes((int) request.getLength() + 1)
                    : limited.readAllBytes();
        }
    }

    byte[] bytes() {
        return bytes;
    }

    String text() {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException notUtf8) {
            throw new InputException(Code.BAD_REQUEST, "the request's body is not valid UTF-8", "encode it as UTF-8");
        }
    }

    Input upload() {
        if (upload == null) {
            throw new InputException(
                    Code.BAD_REQUEST, "this route takes a file, not JSON", "send it with another Content-Type");
        }
        return upload;
    }

    /** Reads what a refused client is still sending, within reason. Closing on it would reset the connection before it saw why. */
    void discard() throws IOException {
        if (request.getLength() <= MOST_TO_DISCARD
                && (stream != null || !request.getHeaders().contains("Expect"))) {
            InputStream rest = stream != null ? stream : Content.Source.asInputStream(request);
            byte[] scratch = new byte[1 << 13];
            for (long count = 0, read = 0; read >= 0 && count < MOST_TO_DISCARD; count += read) {
                read = rest.read(scratch);
            }
        }
    }

    @Override
    public void close() {
        if (upload != null) {
            upload.close();
        }
    }
}
