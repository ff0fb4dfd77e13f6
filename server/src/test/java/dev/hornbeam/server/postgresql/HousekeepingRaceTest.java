package dev.hornbeam.server.postgresql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.io.ByteArrayEndPoint;
import org.eclipse.jetty.server.LocalConnector;
import org.eclipse.jetty.server.Server;
import org.junit.jupiter.api.Test;

/** Timers act on a connection from other threads, and may come late. Each test plays one unlucky order by hand. */
class HousekeepingRaceTest {
    private static final int MOST_BYTES = 100;

    private final ByteArrayEndPoint socket = new ByteArrayEndPoint();
    private final MessageReader reader = new MessageReader(new Budget(Limits.standard()));

    private void send(char type) {
        socket.addInput(ByteBuffer.wrap(Wire.message(type)));
    }

    private void beginAnswering() throws IOException {
        send('S');
        reader.fill(socket::fill);
        assertThat(reader.next(false, MOST_BYTES).type).isEqualTo('S');
    }

    @Test
    void aProbeAfterTheAnswerLeavesTheNextMessageOnTheSocket() throws IOException {
        beginAnswering();
        assertThat(reader.next(false, MOST_BYTES)).isNull();
        send('H');

        assertThat(reader.hasEnded(socket::fill)).isFalse();

        assertThat(reader.isEmpty()).isTrue();
        assertThat(reader.fill(socket::fill)).isEqualTo(Wire.message('H').length);
    }

    @Test
    void aProbeDuringTheAnswerKeepsWhatItReadsAndSeesTheEnd() throws IOException {
        beginAnswering();
        send('H');
        socket.addInputEOF();

        assertThat(reader.hasEnded(socket::fill)).isFalse();
        assertThat(reader.hasEnded(socket::fill)).isTrue();

        assertThat(reader.next(false, MOST_BYTES).type).isEqualTo('H');
    }

    @Test
    void theIdleTimerSparesAMessageThatHasJustBegun() {
        socket.setIdleTimeout(Duration.ofHours(1).toMillis());
        WireConnection connection =
                new WireConnection(null, new LocalConnector(new Server()), socket, new Budget(Limits.standard()));
        socket.addInput(ByteBuffer.allocate(1));
        connection.onFillable();

        connection.onIdleExpired(new TimeoutException());

        assertThat(socket.isOpen()).isTrue();
    }
}
