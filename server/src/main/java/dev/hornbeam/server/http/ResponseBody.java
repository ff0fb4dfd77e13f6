package dev.hornbeam.server.http;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Response;

/** Holds back the start of a response, so that an early failure still gets its status. Closing it ends the response. */
final class ResponseBody extends OutputStream {
    private static final int HELD_BYTES = 1 << 16;

    private final Response response;
    private final Runnable beforeSending;
    private final Runnable beforeEnd;
    private final Runnable afterEnd;
    private ByteArrayOutputStream buffer = new ByteArrayOutputStream();

    ResponseBody(Response response, Runnable beforeSending, Runnable beforeEnd, Runnable afterEnd) {
        this.response = response;
        this.beforeSending = beforeSending;
        this.beforeEnd = beforeEnd;
        this.afterEnd = afterEnd;
    }

    @Override
    public void write(int oneByte) throws IOException {
        write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        buffer.write(bytes, offset, length);
        if (buffer.size() >= HELD_BYTES) {
            sendHeld();
        }
    }

    /** Sends what is held, and gives back its room, since more may not come for long. */
    void sendNow() throws IOException {
        sendHeld();
        buffer = new ByteArrayOutputStream();
    }

    /** Ends the response with these bytes, in place of any that are held. */
    void sendInstead(byte[] bytes) throws IOException {
        beforeSending.run();
        beforeEnd.run();
        Content.Sink.write(response, true, ByteBuffer.wrap(bytes));
        afterEnd.run();
    }

    private void sendHeld() throws IOException {
        byte[] bytes = buffer.toByteArray();
        buffer.reset();
        beforeSending.run();
        Content.Sink.write(response, false, ByteBuffer.wrap(bytes));
    }

    @Override
    public void close() throws IOException {
        sendInstead(buffer.toByteArray());
    }
}
