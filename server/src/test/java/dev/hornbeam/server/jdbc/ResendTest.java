package dev.hornbeam.server.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.server.cli.TestServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A relay between driver and server loses the answer to one write. */
class ResendTest {
    private final TestServer server = new TestServer();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicBoolean loseNextAnswer = new AtomicBoolean();
    private ServerSocket relay;

    @BeforeEach
    void startRelay() throws IOException {
        relay = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
        Future<?> unused = threads.submit(() -> {
            while (true) {
                Socket client = relay.accept();
                Socket upstream = new Socket(
                        InetAddress.getLoopbackAddress(),
                        URI.create(server.url()).getPort());
                threads.execute(() -> copy(client, upstream, false));
                threads.execute(() -> copy(upstream, client, true));
            }
        });
    }

    private void copy(Socket from, Socket to, boolean answers) {
        try (from;
                to) {
            byte[] buffer = new byte[1 << 16];
            for (int read;
                    (read = from.getInputStream().read(buffer)) > 0
                            && !(answers && loseNextAnswer.getAndSet(false)); ) {
                to.getOutputStream().write(buffer, 0, read);
            }
        } catch (IOException closed) {
            // The other direction has ended the connection.
        }
    }

    @AfterEach
    void stop() throws IOException {
        relay.close();
        threads.shutdownNow();
        server.close();
    }

    private int insertLosingTheAnswer(String url) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                PreparedStatement insert = connection.prepareStatement("INSERT INTO road VALUES ('x', 'y', 1)")) {
            loseNextAnswer.set(true);
            return insert.executeUpdate();
        } finally {
            assertThat(loseNextAnswer).isFalse();
            assertThat(server.http()
                            .sql("SELECT count(*) FROM road WHERE src = 'x'")
                            .rows())
                    .isEqualTo("[[1]]");
        }
    }

    @Test
    void hornbeamsDriverGetsTheFirstAnswer() throws SQLException {
        assertThat(insertLosingTheAnswer("jdbc:hornbeam:http://127.0.0.1:" + relay.getLocalPort()))
                .isOne();
    }

    @Test
    void theStockDriverIsToldThatTheWriteIsInDoubt() {
        assertThatThrownBy(() -> insertLosingTheAnswer("jdbc:avatica:remote:url=http://127.0.0.1:"
                        + relay.getLocalPort() + "/avatica;serialization=protobuf"))
                .hasMessageContaining("was not run again");
    }
}
