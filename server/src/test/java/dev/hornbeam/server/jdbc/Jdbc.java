package dev.hornbeam.server.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Short ways for tests to use a connection. */
public final class Jdbc {
    private Jdbc() {}

    /** Each row as its values with commas between. */
    public static List<String> rows(ResultSet found) throws SQLException {
        try (found) {
            List<String> rows = new ArrayList<>();
            int width = found.getMetaData().getColumnCount();
            while (found.next()) {
                StringJoiner row = new StringJoiner(",");
                for (int column = 1; column <= width; column++) {
                    row.add(found.getString(column));
                }
                rows.add(row.toString());
            }
            return rows;
        }
    }

    public static List<String> query(Connection connection, String sql, Object... parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            return query(statement, parameters);
        }
    }

    public static List<String> query(PreparedStatement statement, Object... parameters) throws SQLException {
        for (int i = 0; i < parameters.length; i++) {
            statement.setObject(i + 1, parameters[i]);
        }
        return rows(statement.executeQuery());
    }

    public static void run(Connection connection, String... statements) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            for (String sql : statements) {
                statement.execute(sql);
            }
        }
    }

    public static SQLException failure(Connection connection, String sql) {
        SQLException failure = catchThrowableOfType(SQLException.class, () -> {
            try (Statement statement = connection.createStatement()) {
                if (statement.execute(sql)) {
                    rows(statement.getResultSet());
                }
            }
        });
        assertThat((Throwable) failure).as(sql).isNotNull();
        return failure;
    }
}
