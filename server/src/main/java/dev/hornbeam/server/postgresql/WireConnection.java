package dev.hornbeam.server.postgresql;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.LimitException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.ReentrantLock;
import org.eclipse.jetty.io.AbstractConnection;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.ssl.SslConnection;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.Blocker;
import org.eclipse.jetty.util.BufferUtil;
import org.jspecify.annotations.Nullable;

/** One client's socket. It holds a thread only while it has a whole message to answer. */
final class WireConnection extends AbstractConnection implements Connection.UpgradeTo {
    /** Before a client is known, it gets no more memory than PostgreSQL would give it. */
    private static final int LONGEST_GREETING = 10_000;

    private static final Duration PATIENCE_BEFORE_PROBING = Duration.ofMillis(150);

    private final PostgresqlService service;
    private final Connector connector;
    private final MessageReader reader;
    private final MessageWriter writer = new MessageWriter(this::write);
    private final Handshake handshake;
    /** Held by whichever thread speaks for this connection. */
    private final ReentrantLock turn = new ReentrantLock();

    private volatile @Nullable Conversation conversation;
    /** When it was opened, or last began or finished answering. */
    private volatile long changedNanos = System.nanoTime();

    /** When it last began to read or to write. */
    private volatile long transferNanos = System.nanoTime();

    private volatile boolean writing;
    /** It has had its last word, and waits for the client to close. Closing first could reset the socket before the client had read why. */
    private volatile boolean ending;

    WireConnection(PostgresqlService service, Connector connector, EndPoint endPoint, Budget input) {
        super(endPoint, connector.getExecutor());
        this.service = service;
        this.connector = connector;
        this.reader = new MessageReader(input);
        this.handshake = new Handshake(service, writer, endPoint instanceof SslConnection.SslEndPoint);
    }

    @Override
    public void onUpgradeTo(ByteBuffer detected) {
        try {
            while (detected.hasRemaining()) {
                reader.fill(into -> BufferUtil.append(into, detected));
            }
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    @Override
    public void onOpen() {
        super.onOpen();
        service.connections.add(this);
        getExecutor().execute(this::onFillable);
    }

    @Override
    public void onFillable() {
        transferNanos = System.nanoTime();
        turn.lock();
        try {
            int filled = 1;
            while (filled > 0) {
                if (!answerAll()) {
                    return;
                }
                filled = fill();
            }
            if (filled < 0) {
                close();
            } else {
                fillInterested();
            }
        } catch (IOException | UncheckedIOException | OutOfMemoryError gone) {
            close();
        } finally {
            turn.unlock();
        }
    }

    /** A message that there is no memory for cannot be passed over, so it ends the connection. */
    private int fill() throws IOException {
        try {
            return reader.fill(getEndPoint()::fill);
        } catch (LimitException noMemory) {
            end(Fault.of(noMemory, "").asFatal());
            return 1;
        }
    }

    /** Returns false if the socket has been closed, or handed on to TLS. */
    private boolean answerAll() {
        try {
            for (Message message = next(); message != null; message = next()) {
                Conversation known = conversation;
                if (known == null && !greet(message)) {
                    return false;
                } else if (known != null && message.type == 'X') {
                    release();
                    close();
                    return false;
                } else if (known != null) {
                    changedNanos = System.nanoTime();
                    known.accept(message, reader.isNext('S'));
                    changedNanos = System.nanoTime();
                }
            }
        } catch (UncheckedIOException gone) {
            throw gone;
        } catch (RuntimeException failure) {
            end(Fault.of(failure, "").asFatal());
        }
        return true;
    }

    private @Nullable Message next() {
        if (ending) {
            reader.discard();
        }
        return conversation == null
                ? reader.next(handshake.awaitsStartup(), LONGEST_GREETING)
                : reader.next(false, (int) Math.min(service.options.capacity().maxBody(), 1 << 29));
    }

    private boolean greet(Message message) {
        Handshake.Step step = handshake.accept(message);
        if (step == Handshake.Step.ENCRYPT) {
            if (!reader.isEmpty()) {
                throw Fault.malformed("more was sent before the encryption began");
            }
            writer.answer('S');
            getEndPoint()
                    .upgrade(connector
                            .getConnectionFactory(SslConnectionFactory.class)
                            .newConnection(connector, getEndPoint()));
        } else if (step == Handshake.Step.CLOSE) {
            close();
        } else if (step == Handshake.Step.ADMIT) {
            Conversation admitted = handshake.conversation();
            conversation = admitted;
            admitted.open();
        }
        return step == Handshake.Step.GO_ON || step == Handshake.Step.ADMIT;
    }

    private void write(ByteBuffer bytes) throws IOException {
        transferNanos = System.nanoTime();
        writing = true;
        try (Blocker.Callback written = Blocker.callback()) {
            getEndPoint().write(written, bytes);
            written.block();
        } finally {
            writing = false;
        }
    }

    private void end(Fault reason) {
        ending = true;
        changedNanos = System.nanoTime();
        release();
        writer.error(reason);
        getEndPoint().shutdownOutput();
    }

    void endIfIdle(Fault reason) {
        if (turn.tryLock()) {
            try {
                if (!ending) {
                    end(reason);
                }
            } catch (UncheckedIOException gone) {
                close();
            } finally {
                turn.unlock();
            }
        }
    }

    boolean isBusy() {
        return turn.isLocked() && conversation != null;
    }

    void tick() {
        Conversation known = conversation;
        Duration quiet = Duration.ofNanos(System.nanoTime() - changedNanos);
        if (known == null) {
            if (quiet.compareTo(service.options.capacity().clientIdle()) > 0) {
                getEndPoint().close();
            }
        } else if (turn.tryLock()) {
            try {
                known.expire(quiet).ifPresent(reason -> getExecutor().execute(() -> endIfIdle(reason)));
            } finally {
                turn.unlock();
            }
        } else if (quiet.compareTo(PATIENCE_BEFORE_PROBING) > 0 && hasClientGone()) {
            known.cancel();
        }
    }

    private boolean hasClientGone() {
        try {
            return reader.hasEnded(getEndPoint()::fill);
        } catch (IOException reset) {
            return true;
        }
    }

    /** Waiting between messages, or for a long query, is not being idle here. Stopping in the middle of one, either way, is. */
    @Override
    public boolean onIdleExpired(TimeoutException timeout) {
        boolean midMessage = writing || (!turn.isLocked() && !reader.isEmpty());
        // A wait may end just as the timer fires, and a transfer that has only begun has not stalled.
        Duration transferring = Duration.ofNanos(System.nanoTime() - transferNanos);
        if (midMessage && transferring.toMillis() >= getEndPoint().getIdleTimeout()) {
            getEndPoint().close(timeout);
        }
        return false;
    }

    @Override
    public void onClose(Throwable cause) {
        super.onClose(cause);
        service.connections.remove(this);
        Conversation known = conversation;
        if (known != null) {
            known.cancel();
        }
        // This may be the selector's thread, which must not wait for the statement to stop.
        if (known != null || turn.isLocked()) {
            getExecutor().execute(this::release);
        }
    }

    private void release() {
        turn.lock();
        try {
            Conversation known = conversation;
            conversation = null;
            ending = true;
            reader.release();
            if (known != null) {
                known.close();
            }
        } finally {
            turn.unlock();
        }
    }
}
