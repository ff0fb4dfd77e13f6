package dev.hornbeam.storage.store;

import java.nio.file.Path;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;

/**
 * Makes sure that H2 opens a file at its newest complete state. After a crash, H2 follows a chain of chunks from the
 * file's header. Where reused space has broken that chain, it settles for an older state, and synced commits are lost.
 * Only its recovery mode looks at every chunk, and that mode cannot stay on, since it reads a damaged page as empty.
 */
final class Recovery {
    private static final int ATTEMPTS = 3;

    private Recovery() {}

    /** Must run before anything else opens the file for writing. */
    static void findNewestState(Path file) {
        if (file.toFile().length() == 0) {
            return;
        }
        try {
            for (int attempt = 0;
                    version(opening(file)) != version(opening(file).recoveryMode());
                    attempt++) {
                if (attempt == ATTEMPTS) {
                    throw H2File.damaged(
                            String.valueOf(file.getParent()), "H2 cannot settle on its newest state", null);
                }
                // A commit and a clean close leave a header that points at the state which the scan found.
                try (MVStore store =
                        opening(file).recoveryMode().autoCommitDisabled().open()) {
                    store.setRetentionTime(0);
                    store.setVersionsToKeep(0);
                    store.setStoreVersion(store.getStoreVersion() + 1);
                    store.commit();
                    store.sync();
                }
            }
        } catch (MVStoreException failure) {
            throw H2File.explain(String.valueOf(file.getParent()), failure, failure.getErrorCode());
        }
    }

    private static MVStore.Builder opening(Path file) {
        return new MVStore.Builder().fileName(file.toString());
    }

    private static long version(MVStore.Builder builder) {
        try (MVStore store = builder.readOnly().open()) {
            return store.getCurrentVersion();
        }
    }
}
