package dev.hornbeam.server.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.JDBCType;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import java.util.UUID;
import java.util.function.Supplier;
import javax.sql.rowset.serial.SerialClob;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.Test;

/** The setters and the getters. */
class ValuesTest extends BothDrivers {
    private interface Setter {
        void set(PreparedStatement statement) throws SQLException;
    }

    private ResultSet row(String sql, Setter setter) throws SQLException {
        PreparedStatement statement = connection.prepareStatement(sql);
        setter.set(statement);
        ResultSet row = statement.executeQuery();
        assertThat(row.next()).isTrue();
        return row;
    }

    private ResultSet row(String sql) throws SQLException {
        return row(sql, statement -> {});
    }

    private static String stateOf(ThrowableAssert.ThrowingCallable call) {
        return catchThrowableOfType(SQLException.class, call).getSQLState();
    }

    /** Each setter either gives the parameter its own value, or fails and leaves it with none. */
    @Test
    void noSetterLeavesTheLastValueInPlace() throws SQLException {
        Map<Class<?>, Supplier<Object>> samples = Map.of(
                Reader.class,
                () -> new StringReader("new"),
                InputStream.class,
                () -> new ByteArrayInputStream("new".getBytes(UTF_8)),
                String.class,
                () -> "new",
                int.class,
                () -> 3,
                long.class,
                () -> 3L,
                short.class,
                () -> (short) 3,
                byte.class,
                () -> (byte) 3,
                float.class,
                () -> 3f,
                double.class,
                () -> 3d,
                boolean.class,
                () -> true);
        try (PreparedStatement echo = connection.prepareStatement("SELECT CAST(? AS TEXT)")) {
            assertThat(Arrays.stream(PreparedStatement.class.getDeclaredMethods())
                            .filter(method -> method.getName().startsWith("set")))
                    .hasSizeGreaterThan(45)
                    .allSatisfy(setter -> {
                        Object[] arguments = Arrays.stream(setter.getParameterTypes())
                                .map(type ->
                                        samples.getOrDefault(type, () -> null).get())
                                .toArray();
                        arguments[0] = 1;
                        echo.setString(1, "old");
                        setter.invoke(echo, arguments);
                        assertThat(Jdbc.rows(echo.executeQuery()).get(0))
                                .as(setter.toString())
                                .isIn(
                                        arguments[1] == null || setter.getName().equals("setNull")
                                                ? List.of("null")
                                                : List.of("new", "3", "TRUE", "\\x6e6577"));
                    });
            echo.setClob(1, new SerialClob("clob".toCharArray()));
            assertThat(Jdbc.rows(echo.executeQuery())).containsExactly("clob");
            assertThat(stateOf(() -> echo.setCharacterStream(1, new StringReader("short"), 9)))
                    .isEqualTo("22026");
            assertThat(stateOf(echo::executeQuery)).isEqualTo("07001");
        }
    }

    @Test
    void gettersConvertWhatFitsAndRefuseTheRest() throws SQLException {
        ResultSet row = row(
                "SELECT 70000, '12', 9223372036854775808, 1e300, 2.75, 'maybe', true, NULL, DATE '2026-01-31', '2026-01-31 10:00:00'");
        assertThat(List.of(
                        row.getInt(2),
                        row.getLong(1),
                        row.getInt(5),
                        row.getDouble(2),
                        row.getInt(7),
                        row.getBoolean(1),
                        row.getObject(1, BigInteger.class),
                        row.getTimestamp(10).toString(),
                        row.getObject(9, LocalDateTime.class)))
                .containsExactly(
                        12,
                        70000L,
                        2,
                        12.0,
                        1,
                        true,
                        BigInteger.valueOf(70000),
                        "2026-01-31 10:00:00.0",
                        LocalDateTime.of(2026, 1, 31, 0, 0));
        assertThat(List.of(
                        stateOf(() -> row.getShort(1)),
                        stateOf(() -> row.getByte(1)),
                        stateOf(() -> row.getLong(3)),
                        stateOf(() -> row.getFloat(4)),
                        stateOf(() -> row.getObject(1, Short.class))))
                .containsOnly("22003");
        assertThat(List.of(
                        stateOf(() -> row.getInt(6)),
                        stateOf(() -> row.getBoolean(6)),
                        stateOf(() -> row.getInt(9)),
                        stateOf(() -> row.getDate(1)),
                        stateOf(() -> row.getObject(2, UUID.class))))
                .containsOnly("22018");
        assertThat(Arrays.asList(row.getInt(8), row.wasNull(), row.getObject(8, Integer.class)))
                .containsExactly(0, true, null);
        assertThat(List.of(stateOf(() -> row.getInt(11)), stateOf(() -> row.getInt("none"))))
                .containsExactly("07009", "42S22");
        assertThat(row.next()).isFalse();
        assertThat(stateOf(() -> row.getInt(1))).isEqualTo("24000");
    }

    @Test
    void aParameterHasTheTypeThatItWasGiven() throws SQLException {
        assertThat(query("SELECT ? + ?, DATE '2026-01-31' + ?", 2_000_000_000L, 2_000_000_000L, 1L))
                .containsExactly("4000000000,2026-02-01");
        ResultSet row = row("SELECT ?, ?, ?, ?, ? / 2", statement -> {
            statement.setObject(1, "12", Types.BIGINT);
            statement.setObject(2, 12, JDBCType.VARCHAR);
            statement.setObject(3, 1.005, Types.DECIMAL, 2);
            statement.setObject(4, java.sql.Timestamp.valueOf("2026-01-31 10:00:00"), Types.DATE);
            statement.setObject(5, 3, Types.DOUBLE);
            assertThat(List.of(
                            stateOf(() -> statement.setObject(6, 1)),
                            stateOf(() ->
                                    connection.prepareStatement("SELECT ?").setObject(1, 1.5, Types.INTEGER))))
                    .containsExactly("07009", "22003");
        });
        assertThat(List.of(row.getObject(1), row.getObject(2), row.getObject(3), row.getObject(4), row.getObject(5)))
                .containsExactly(12L, "12", new BigDecimal("1.01"), java.sql.Date.valueOf("2026-01-31"), 1.5);
    }

    @Test
    void oldDatesKeepTheirFieldsAndInstantsTheirMoment() throws SQLException {
        run("CREATE TABLE t (day DATE, wall TIMESTAMP, moment TIMESTAMPTZ)");
        Calendar tokyo = new GregorianCalendar(TimeZone.getTimeZone("Asia/Tokyo"));
        for (String day : List.of("0001-01-02", "1500-06-01", "1582-10-04", "1582-10-15", "1850-01-01", "2026-06-01")) {
            java.sql.Timestamp time = java.sql.Timestamp.valueOf(day + " 10:00:00.000001");
            ResultSet row = row("INSERT INTO t VALUES (?, ?, ?) RETURNING *, CAST(day AS TEXT)", statement -> {
                statement.setDate(1, java.sql.Date.valueOf(day));
                statement.setTimestamp(2, time, tokyo);
                statement.setTimestamp(3, time, tokyo);
            });
            assertThat(List.of(
                            row.getDate(1).toString(),
                            row.getString(4),
                            row.getObject(1, LocalDate.class).toString()))
                    .containsOnly(day);
            assertThat(List.of(row.getTimestamp(2, tokyo), row.getTimestamp(3), row.getTimestamp(3, tokyo)))
                    .containsOnly(time);
            assertThat(row.getObject(2, LocalDateTime.class))
                    .isEqualTo(row.getObject(3, LocalDateTime.class).plusHours(9));
        }
        assertThat(stateOf(() -> row("SELECT DATE '1582-10-10'").getDate(1))).isEqualTo("22008");
    }

    @Test
    void arraysUuidsBytesAndTimes() throws SQLException {
        run("CREATE TABLE t (id UUID PRIMARY KEY, tags TEXT[], days DATE[], data BYTEA, at TIME)");
        UUID id = UUID.randomUUID();
        String[] tags = {"a, b", "null", null, "", "\"\\]", "[x]"};
        query(
                "INSERT INTO t VALUES (?, ?, ?, ?, ?) RETURNING id",
                id,
                connection.createArrayOf("varchar", tags),
                new LocalDate[] {LocalDate.of(1500, 1, 1)},
                new byte[] {0, -1},
                LocalTime.of(1, 2));
        ResultSet row = row(
                "SELECT *, ARRAY[1, 2] FROM t WHERE id = ANY(?)",
                statement -> statement.setObject(1, new UUID[] {id, UUID.randomUUID()}));
        assertThat(List.of(row.getObject(1), row.getObject(5, LocalTime.class), row.getString(6)))
                .containsExactly(id, LocalTime.of(1, 2), "[1, 2]");
        assertThat(row.getArray(2).getArray()).isEqualTo(tags);
        assertThat(row.getObject(3, LocalDate[].class)).containsExactly(LocalDate.of(1500, 1, 1));
        assertThat(row.getBytes(4)).containsExactly(0, -1);
        assertThat(Jdbc.rows(row.getArray(6).getResultSet())).containsExactly("1,1", "2,2");
        assertThat(List.of(
                        row.getMetaData().getColumnType(1),
                        row.getMetaData().getColumnType(2),
                        row.getArray(6).getBaseType()))
                .containsExactly(Types.OTHER, Types.ARRAY, Types.INTEGER);
        assertThat(query(
                        "SELECT cardinality(?), 2 = ANY(?)",
                        row.getArray(2),
                        connection.createArrayOf("int", new Object[0])))
                .containsExactly("6,false");
    }
}
