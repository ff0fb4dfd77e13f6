package dev.hornbeam.clients;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import liquibase.Liquibase;
import liquibase.database.jvm.JdbcConnection;
import liquibase.exception.LiquibaseException;
import liquibase.resource.ClassLoaderResourceAccessor;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MigrationsTest extends Served {
    @ParameterizedTest
    @ValueSource(strings = {"public", "family"})
    void flyway(String schema) throws SQLException {
        FluentConfiguration configuration = Flyway.configure()
                .dataSource(url(), "me", TOKEN)
                .defaultSchema(schema)
                .baselineOnMigrate(true)
                .baselineVersion("0")
                .cleanDisabled(false);
        assertThat(configuration.target("1").load().migrate().migrationsExecuted)
                .isEqualTo(1);
        Flyway flyway = configuration.target("latest").load();
        assertThat(flyway.migrate().migrationsExecuted).isEqualTo(1);
        assertThat(flyway.migrate().migrationsExecuted).isZero();
        flyway.validate();
        try (Connection connection = connect();
                Statement statement = connection.createStatement()) {
            statement.execute("INSERT INTO " + schema + ".person (name, parent) VALUES ('cy', 101)");
            assertThat(column(statement.executeQuery("SELECT name FROM " + schema + ".child ORDER BY name"), "name"))
                    .containsExactly("bob", "cy");
            // The demo's rules keep the tables of the default schema from being dropped.
            if (!schema.equals("public")) {
                flyway.clean();
                assertThat(column(connection.getMetaData().getTables(null, schema, null, null), "TABLE_NAME"))
                        .isEmpty();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void liquibase(boolean withOwnDriver) throws SQLException, LiquibaseException {
        try (Connection connection = withOwnDriver ? DriverManager.getConnection("jdbc:hornbeam:mem:") : connect();
                Liquibase liquibase = new Liquibase(
                        "changelog.yaml", new ClassLoaderResourceAccessor(), new JdbcConnection(connection))) {
            liquibase.update("");
            liquibase.update("");
            assertThat(column(connection.createStatement().executeQuery("SELECT label FROM shelf"), "label"))
                    .containsExactly("top");
        }
    }
}
