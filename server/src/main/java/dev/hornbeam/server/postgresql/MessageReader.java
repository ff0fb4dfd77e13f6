package dev.hornbeam.server.postgresql;

import dev.hornbeam.engine.limit.Budget;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.eclipse.jetty.util.BufferUtil;
import org.jspecify.annotations.Nullable;

/** Cuts what a client has sent into messages. It grows with the bytes that have come, never with a length that is only claimed. */
final class MessageReader {
    private static final int USUAL_BYTES = 1 << 13;
    private static final int MOST_AT_ONCE = 1 << 18;

    /** Holds the unread bytes between its position and its limit, as Jetty's buffers do. */
    private ByteBuffer buffer = BufferUtil.allocate(USUAL_BYTES);

    /** Whether {@link #next} last gave a message, and so will be called again before the connection waits on its socket. */
    private boolean answering;

    /** Pays for a buffer that has grown, and for the message that is copied from it. */
    private final Budget memory;

    MessageReader(Budget memory) {
        this.memory = memory;
    }

    /** Adds bytes after a buffer's limit, and returns how many, or -1 at the end. */
    interface Source {
        int fill(ByteBuffer into) throws IOException;
    }

    synchronized int fill(Source source) throws IOException {
        if (!buffer.hasRemaining() && buffer.capacity() > MOST_AT_ONCE) {
            buffer = BufferUtil.allocate(USUAL_BYTES);
            memory.release();
        } else if (buffer.remaining() > buffer.capacity() / 2 && buffer.limit() == buffer.capacity()) {
            if (buffer.capacity() > MOST_AT_ONCE) {
                memory.reserve(4L * buffer.capacity() - memory.bytesInUse());
            }
            buffer = ByteBuffer.allocate(2 * buffer.capacity()).put(buffer).flip();
        } else if (buffer.position() > 0) {
            buffer.compact().flip();
        }
        return source.fill(buffer);
    }

    /**
     * Whether the client has closed its end while a message is being answered. What it has sent meanwhile is kept, within
     * reason. At other times this reads nothing, since bytes taken off the socket then would wake nobody.
     */
    synchronized boolean hasEnded(Source source) throws IOException {
        return answering && buffer.remaining() < MOST_AT_ONCE && fill(source) < 0;
    }

    /** Drops what has not been read. */
    synchronized void release() {
        buffer = BufferUtil.allocate(USUAL_BYTES);
        memory.release();
    }

    synchronized boolean isEmpty() {
        return !buffer.hasRemaining();
    }

    synchronized void discard() {
        buffer.position(buffer.limit());
    }

    synchronized boolean isNext(char type) {
        return buffer.hasRemaining() && buffer.get(buffer.position()) == type;
    }

    /** The next message, or null until more has come. Execute waits for one byte more, which tells whether it is a transaction by itself. */
    synchronized @Nullable Message next(boolean isStartup, int mostBytes) {
        answering = false;
        int lengthAt = buffer.position() + (isStartup ? 0 : 1);
        if (buffer.limit() < lengthAt + Integer.BYTES) {
            return null;
        }
        char type = isStartup ? Message.STARTUP : (char) (buffer.get(buffer.position()) & 0xFF);
        long length = (long) buffer.getInt(lengthAt) - Integer.BYTES;
        if (length < 0) {
            throw Fault.malformed("a message has no valid length").asFatal();
        } else if (length > mostBytes) {
            throw Fault.fatal(
                    "54000",
                    "a message of " + length + " bytes is over the limit of " + mostBytes,
                    "send less at once, or raise --max-body");
        } else if (buffer.limit() - lengthAt - Integer.BYTES < length + (type == 'E' ? 1 : 0)) {
            return null;
        }
        byte[] body = new byte[(int) length];
        buffer.position(lengthAt + Integer.BYTES).get(body);
        answering = true;
        return new Message(type, body);
    }
}
