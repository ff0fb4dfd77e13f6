package dev.hornbeam.engine.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.testing.RandomPrograms;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class DamagedProgramsTest {
    @Test
    void damagedProgramsGiveOnlyDiagnostics() {
        String noise = "().,;:-?'\"\\%$_[]|=<+/* \nXa1e";
        long refused = RandomPrograms.seeds(3000)
                .filter(seed -> {
                    Random random = new Random(seed);
                    StringBuilder text = new StringBuilder(RandomPrograms.valid(seed % 200, RandomPrograms.Dialect.FULL)
                            .text());
                    for (int edits = random.nextInt(4); edits >= 0; edits--) {
                        int at = random.nextInt(text.length());
                        text.replace(
                                at,
                                at + random.nextInt(3),
                                String.valueOf(noise.charAt(random.nextInt(noise.length()))));
                    }
                    return !FrontEndFuzzer.accepts(text.toString());
                })
                .count();
        assertThat(refused).isGreaterThan(RandomPrograms.seeds(3000).count() / 2);
        assertThat(refused)
                .as("some reach the planner")
                .isLessThan(RandomPrograms.seeds(3000).count());
    }
}
