package dev.hornbeam.storage.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.storage.schema.TableDefinition;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReceiptsTest {
    private static final Transaction.Guard NO_CHECKS = new Transaction.Guard() {
        @Override
        public Transaction.RowCheck rowCheck(TableDefinition table, Budget budget) {
            return (row, unused) -> row;
        }

        @Override
        public void checkStructure(Structure before, Structure after) {}
    };

    private static Transaction begin(Store store) {
        return new Transaction(store, Transaction.Mode.EXCLUSIVE, NO_CHECKS, new Budget(Limits.standard()));
    }

    @Test
    @Tag("slow")
    void theLatestOutliveARestartAndTheOldestGo(@TempDir Path folder) {
        try (Store store = Store.open(folder, 1 << 20)) {
            // Two fill a page.
            for (int i = 0; i < 4100; i++) {
                byte[] contents = (i + " ".repeat(2100)).getBytes(UTF_8);
                Transaction transaction = begin(store);
                transaction.setReceipt(new Receipt("key " + i, () -> contents));
                transaction.commit(new Budget(Limits.standard()));
            }
        }
        try (Store store = Store.open(folder, 1 << 20);
                Transaction transaction = begin(store)) {
            assertThat(IntStream.range(0, 4100)
                            .filter(i -> transaction.receipt("key " + i).isEmpty()))
                    .containsExactly(0, 1, 2, 3);
            assertThat(new String(transaction.receipt("key 4099").orElseThrow(), UTF_8))
                    .startsWith("4099 ");
        }
    }
}
