package dev.hornbeam.storage.store;

import dev.hornbeam.storage.file.FileFaults;
import dev.hornbeam.storage.file.Location;
import dev.hornbeam.storage.file.RecordFile;
import java.util.Map;

/**
 * Opens a folder's file. One that is missing or of version 1 is written anew, and takes the old one's place at once. One of
 * version 2 is a valid file of version 3, and its first write marks it as that.
 */
final class Migration {
    private Migration() {}

    static RecordFile open(Location location, Folder folder) {
        String where = location.folder().toString();
        boolean isNew = location.dataFile().toFile().length() == 0;
        if (isNew && folder.markedCommit() > 0) {
            throw FileFaults.damaged(where, "its data file is missing or empty", null);
        }
        int format = isNew ? 0 : RecordFile.formatOf(location);
        if (format > FileFaults.FORMAT_VERSION) {
            throw FileFaults.newerFormat("this database", format, FileFaults.FORMAT_VERSION);
        }
        if (format > 1) {
            return RecordFile.open(location);
        }
        RecordFile file = RecordFile.draft(location);
        try {
            if (isNew) {
                new Rebuild(file).finish(0, Map.of());
            } else {
                migrate(location, folder, new Rebuild(file));
            }
            file.adopt();
            return file;
        } catch (RuntimeException | Error failure) {
            file.close();
            throw failure;
        }
    }

    private static void migrate(Location location, Folder folder, Rebuild into) {
        try (FormatOne old = FormatOne.open(location)) {
            folder.requireCommit(old.commit());
            old.tables().forEach(table -> into.add(table.definition(), old.rows(table)));
            into.finish(old.commit(), old.ruleSets());
        }
    }
}
