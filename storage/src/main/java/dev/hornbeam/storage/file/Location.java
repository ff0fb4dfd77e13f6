package dev.hornbeam.storage.file;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import org.h2.store.fs.FilePath;

/**
 * The files of a database's folder, as H2's file layer reaches them.
 *
 * @param layer the prefix of one of H2's file systems
 */
public record Location(Path folder, String layer) {
    public static final String DATA_FILE = "hornbeam.mv.db";

    /** While a server holds the folder, its address. */
    public static final String SERVER_URL_FILE = "server.url";

    /** This layer keeps an interrupted thread from closing a file for everyone. */
    public static Location of(Path folder) {
        return new Location(folder, "retry:");
    }

    public Path dataFile() {
        return folder.resolve(DATA_FILE);
    }

    /** Where a new data file is written, before it takes the place of the old. */
    Path draftFile() {
        return folder.resolve("hornbeam.new");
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
