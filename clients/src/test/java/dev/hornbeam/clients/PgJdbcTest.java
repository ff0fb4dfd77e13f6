package dev.hornbeam.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.io.StringReader;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.postgresql.PGConnection;

class PgJdbcTest extends Served {
    @BeforeAll
    void createTables() throws SQLException {
        try (Connection connection = connect();
                Statement statement = connection.createStatement()) {
            statement.execute("""
CREATE SCHEMA shop;
CREATE TABLE shop.maker (id serial PRIMARY KEY, name varchar(30) NOT NULL UNIQUE);
CREATE TABLE shop.part (maker int REFERENCES shop.maker ON DELETE SET NULL, no bigint, price numeric(7, 2), PRIMARY KEY (no));
CREATE INDEX by_price ON shop.part (price DESC, maker);
COMMENT ON TABLE shop.part IS 'for sale'""");
        }
    }

    @Test
    void metadata() throws SQLException {
        try (Connection connection = connect()) {
            DatabaseMetaData about = connection.getMetaData();
            assertThat(column(about.getSchemas(), "TABLE_SCHEM"))
                    .containsExactly("information_schema", "pg_catalog", "public", "shop");
            assertThat(column(
                            about.getTables(connection.getCatalog(), "shop", "%", new String[] {"TABLE"}),
                            "TABLE_NAME",
                            "REMARKS"))
                    .containsExactly("maker null", "part for sale");
            assertThat(column(about.getTables(null, "public", "reports%", null), "TABLE_NAME", "TABLE_TYPE"))
                    .containsExactly("reports_to VIEW");
            assertThat(column(
                            about.getColumns(null, "shop", "%", "%"),
                            "COLUMN_NAME",
                            "TYPE_NAME",
                            "COLUMN_SIZE",
                            "DECIMAL_DIGITS",
                            "IS_NULLABLE",
                            "IS_AUTOINCREMENT"))
                    .containsExactly(
                            "id serial 10 0 NO YES",
                            "name varchar 30 0 NO NO",
                            "maker int4 10 0 YES NO",
                            "no int8 19 0 NO NO",
                            "price numeric 7 2 YES NO");
            assertThat(column(about.getPrimaryKeys(null, "shop", "part"), "COLUMN_NAME", "KEY_SEQ", "PK_NAME"))
                    .containsExactly("no 1 part_pkey");
            assertThat(column(
                            about.getImportedKeys(null, "shop", "part"),
                            "PKTABLE_NAME",
                            "PKCOLUMN_NAME",
                            "FKCOLUMN_NAME",
                            "DELETE_RULE"))
                    .containsExactly("maker id maker " + DatabaseMetaData.importedKeySetNull);
            assertThat(column(about.getExportedKeys(null, "shop", "maker"), "FK_NAME"))
                    .containsExactly("part_maker_fkey");
            assertThat(column(
                            about.getIndexInfo(null, "shop", "part", false, false),
                            "INDEX_NAME",
                            "COLUMN_NAME",
                            "ASC_OR_DESC"))
                    .containsExactly("part_pkey no A", "by_price price D", "by_price maker A");
            assertThat(column(about.getTypeInfo(), "TYPE_NAME")).contains("int4", "uuid", "_text");
        }
    }

    @Test
    void everyMetadataMethodAnswersOrIsOneThatTheDriverLacks() throws SQLException {
        try (Connection connection = connect()) {
            assertThat(DatabaseMetaData.class.getDeclaredMethods()).allSatisfy(method -> {
                Object[] arguments = Arrays.stream(method.getParameterTypes())
                        .map(type -> type == int.class ? (Object) 1 : type == boolean.class ? (Object) false : null)
                        .toArray();
                Throwable failure = catchThrowable(() -> method.invoke(connection.getMetaData(), arguments));
                assertThat(
                                failure == null || failure.getCause() instanceof SQLFeatureNotSupportedException
                                        ? null
                                        : failure.getCause())
                        .as(method.getName())
                        .isNull();
            });
        }
    }

    /** After a few runs the driver prepares a statement by name, and switches to binary. */
    @Test
    void batchesKeysCursorsAndCopy() throws SQLException, IOException {
        try (Connection connection = DriverManager.getConnection(url() + "?currentSchema=shop", "me", TOKEN);
                PreparedStatement insert =
                        connection.prepareStatement("INSERT INTO maker (name) VALUES (?)", new String[] {"id"});
                PreparedStatement echo = connection.prepareStatement(
                        "SELECT ?::timestamp, ?, ?, ?, id FROM maker WHERE name = ANY(?)")) {
            connection.setAutoCommit(false);
            for (int i = 0; i < 600; i++) {
                insert.setString(1, "m" + i);
                insert.addBatch();
            }
            assertThat(insert.executeBatch()).hasSize(600).containsOnly(1);
            assertThat(column(insert.getGeneratedKeys(), "id")).hasSize(600).startsWith("1", "2");
            List<Object> values = List.of(
                    java.sql.Timestamp.valueOf("2026-03-01 10:00:00.123456"),
                    new BigDecimal("-0.050"),
                    UUID.randomUUID(),
                    0.1);
            echo.setFetchSize(1);
            for (int run = 0; run < 8; run++) {
                for (int i = 0; i < values.size(); i++) {
                    echo.setObject(i + 1, values.get(i));
                }
                echo.setArray(5, connection.createArrayOf("text", new String[] {"m1", "m2", "none"}));
                try (ResultSet rows = echo.executeQuery()) {
                    assertThat(List.of(rows.next(), rows.next())).containsOnly(true);
                    assertThat(List.of(rows.getObject(1), rows.getObject(2), rows.getObject(3), rows.getObject(4)))
                            .isEqualTo(values);
                    assertThat(rows.getMetaData().getColumnTypeName(5)).isEqualTo("int4");
                    assertThat(rows.next()).isFalse();
                }
            }
            assertThat(connection
                            .unwrap(PGConnection.class)
                            .getCopyAPI()
                            .copyIn("COPY part FROM STDIN CSV", new StringReader("1,1,2.5\n,2,\n")))
                    .isEqualTo(2);
            connection.rollback();
        }
    }
}
