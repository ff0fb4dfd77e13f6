package dev.hornbeam.server.jdbc;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.server.cli.TestServer;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs each test of a subclass with the embedded driver and with the remote one. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
abstract class BothDrivers {
    @Parameter
    boolean remote;

    TestServer server;
    Connection connection;
    private final String embedded = "jdbc:hornbeam:mem:" + UUID.randomUUID();

    @BeforeEach
    void open() throws SQLException {
        server = remote ? new TestServer() : null;
        connection = connect();
    }

    @AfterEach
    void close() throws SQLException {
        connection.close();
        if (remote) {
            server.close();
        }
    }

    Connection connect() throws SQLException {
        return remote ? server.connect() : DriverManager.getConnection(embedded);
    }

    /** Makes the table e, where 12 is the row (1, 2). */
    void edges(int... pairs) throws SQLException {
        run(
                "CREATE TABLE e (a INT, b INT)",
                "INSERT INTO e VALUES "
                        + Arrays.stream(pairs)
                                .mapToObj(pair -> "(" + pair / 10 + ", " + pair % 10 + ")")
                                .collect(joining(", ")));
    }

    void run(String... statements) throws SQLException {
        Jdbc.run(connection, statements);
    }

    List<String> query(String sql, Object... parameters) throws SQLException {
        return Jdbc.query(connection, sql, parameters);
    }
}
