package dev.hornbeam.storage.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.storage.file.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FoldingTest {
    @TempDir
    Path folder;

    @Test
    void updatesOfOneLargeRowDoNotPileUpInTheFile() throws IOException {
        Random random = new Random(1);
        long largest = 0;
        try (Store store = Store.open(folder, Stores.AMPLE)) {
            Stores.write(store, transaction -> transaction.define(Stores.pairs("t"), none -> {}));
            for (int update = 0; update < 200; update++) {
                byte[] noise = new byte[288 << 10];
                random.nextBytes(noise);
                Stores.write(store, transaction -> {
                    transaction.delete(
                            "t",
                            Stores.rows(transaction
                                    .snapshot()
                                    .reader("t", Stores.budget())
                                    .all()));
                    transaction.insert("t", Stores.pair(1, Base64.getEncoder().encodeToString(noise)));
                });
                largest = Math.max(largest, Files.size(folder.resolve(Location.DATA_FILE)));
            }
            assertThat(Stores.values(store.latest(), "t")).hasSize(1);
        }
        assertThat(largest).as("the updates come to 77 MB").isLessThan(25 << 20);
    }
}
