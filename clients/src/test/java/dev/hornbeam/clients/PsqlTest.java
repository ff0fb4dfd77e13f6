package dev.hornbeam.clients;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class PsqlTest extends Served {
    @Test
    void aSessionAndThenTheOtherListings() throws IOException {
        assertThat(run("psql", "-X", "-f", "psql.sql")
                        .replaceAll("psql:psql.sql:\\d+: ", "")
                        .lines()
                        .map(String::stripTrailing))
                .containsExactlyElementsOf(Files.readAllLines(Path.of("src/test/resources/psql.out")));
        for (String listing : List.of(
                "d",
                "dt+",
                "di+",
                "ds",
                "dm",
                "df",
                "du",
                "dT",
                "dx",
                "dp",
                "dn+",
                "l+",
                "d team_pkey",
                "d team_id_seq",
                "sv rich")) {
            assertThat(run("psql", "-X", "-c", "\\" + listing))
                    .as(listing)
                    .isNotBlank()
                    .doesNotContain("ERROR");
        }
    }
}
