package dev.hornbeam.storage.file;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.h2.store.fs.FilePath;

/**
 * The files of a database's folder, as H2's file layer reaches them.
 *
 * @param layer the prefix of one of H2's file systems
 */
public record Location(Path folder, String layer) {
    public static final String DATA_FILE = "hornbeam.mv.db";
    public static final String LOCK_FILE = "hornbeam.lock";
    private static final String DRAFT_FILE = "hornbeam.new";

    /** While a server holds the folder, its address. */
    public static final String SERVER_URL_FILE = "server.url";

    /**
     * Interrupting a thread closes a plain channel for every thread. This layer's channels stay open, and finish the call. H2's
     * {@code retry:} would not do: it opens the file again by its first name, which a draft has lost by then.
     */
    public static final String UNINTERRUPTIBLE = "async:";

    public static Location of(Path folder) {
        return new Location(folder, UNINTERRUPTIBLE);
    }

    /** Whether a database keeps a file of that name in its folder. */
    public static boolean isOwnFile(String name) {
        return Set.of(DATA_FILE, DRAFT_FILE, LOCK_FILE, SERVER_URL_FILE).contains(name);
    }

    public Path dataFile() {
        return folder.resolve(DATA_FILE);
    }

    /** Where a new data file is written, before it takes the place of the old. */
    Path draftFile() {
        return folder.resolve(DRAFT_FILE);
    }

    FilePath reach(Path file) {
        return FilePath.get(layer + file.toAbsolutePath());
    }

    /** The draft must have been synced. A crash leaves one whole file or the other. */
    void adoptDraft() {
        reach(draftFile()).moveTo(reach(dataFile()), true);
    }

    /** Makes the names of files last. */
    void syncNames() throws IOException {
        for (Path directory : List.of(folder, folder.resolve(".."))) {
            FileChannel opened;
            try {
                opened = reach(directory).open("r");
            } catch (IOException notOnThisSystem) {
                // Windows cannot open a folder, and does not need to.
                continue;
            }
            try (FileChannel channel = opened) {
                channel.force(true);
            }
        }
    }
}
