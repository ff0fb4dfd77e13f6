package dev.hornbeam.storage.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Opens the files in src/test/resources/formats, whose README says how each was made. */
class FixturesTest {
    @TempDir
    Path folder;

    private void unpack(String fixture, String name) throws IOException {
        try (InputStream packed =
                new GZIPInputStream(FixturesTest.class.getResourceAsStream("/formats/" + fixture + ".mv.db.gz"))) {
            Files.copy(packed, folder.resolve(name));
        }
    }

    static IntStream versions() {
        return IntStream.rangeClosed(1, Catalog.FORMAT_VERSION);
    }

    @ParameterizedTest
    @MethodSource("versions")
    void everyFormatVersionOpensWhole(int version) throws IOException {
        unpack("v" + version, H2File.DATA_FILE);
        try (Store store = Store.open(folder, Stores.AMPLE);
                Lease lease = store.lease()) {
            assertThat(Stores.values(lease.snapshot(), "part"))
                    .map(Object::toString)
                    .containsExactly(
                            "[1, 東京, 12345678901234567890.5, true, 2026-01-31, 2026-01-31 10:00:00, 0.25, null]",
                            "[3, , null, false, null, null, null, 1]");
            assertThat(lease.snapshot().table("part").definition().constraints())
                    .hasSize(4);
            assertThat(lease.snapshot().structure().ruleSets().get("parts")).contains("inside(X, Y)");
            Stores.write(store, transaction -> transaction.setRules("more", Optional.of("p(1).")));
        }
    }

    @Test
    void commitsThatH2AloneWouldLoseAfterAKillAreFound() throws IOException, SQLException {
        unpack("killed", "control.mv.db");
        try (Connection plain = DriverManager.getConnection("jdbc:h2:" + folder.resolve("control"))) {
            assertThat(commits(plain)).isEqualTo(40);
        }
        unpack("killed", H2File.DATA_FILE);
        for (int opening = 0; opening < 2; opening++) {
            try (H2File file = H2File.in(folder)) {
                assertThat(file.read(FixturesTest::commits)).isEqualTo(43);
            }
        }
    }

    private static Long commits(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("SELECT n FROM n")) {
            row.next();
            return row.getLong(1);
        }
    }
}
