package dev.hornbeam.server.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import org.eclipse.jetty.io.ByteArrayEndPoint;
import org.eclipse.jetty.util.Callback;
import org.junit.jupiter.api.Test;

class IdleTimersTest {
    private static final int ROOM = 8;

    private int restarts;

    /** As with a real socket, a little room in its output wakes nobody. */
    private final ByteArrayEndPoint socket = new ByteArrayEndPoint(new byte[0], ROOM) {
        @Override
        public void notIdle() {
            restarts++;
        }
    };

    private boolean refreshRestartsTheTimer() {
        restarts = 0;
        IdleTimers.refresh(socket);
        return restarts > 0;
    }

    @Test
    void theServersWorkIsNotIdlenessButASilentClientIs() {
        assertThat(refreshRestartsTheTimer()).isTrue();
        socket.fillInterested(Callback.NOOP);
        assertThat(refreshRestartsTheTimer()).isFalse();
    }

    @Test
    void aClientThatHasReadALittleIsNotIdleButOneThatHasNotIs() {
        socket.write(Callback.NOOP, ByteBuffer.allocate(10 * ROOM));
        assertThat(refreshRestartsTheTimer()).isFalse();
        socket.getOutput().position(1).compact().flip();
        assertThat(refreshRestartsTheTimer()).isTrue();
        assertThat(refreshRestartsTheTimer()).isFalse();
    }
}
