package dev.hornbeam.spark.data;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/** Scratch folders, on any file system that Hadoop knows. */
public final class Folders {
    private Folders() {}

    public static void delete(String folder, Configuration hadoop) {
        Path path = new Path(folder);
        try {
            path.getFileSystem(hadoop).delete(path, true);
        } catch (IOException stays) {
            // It costs space, and no answer depends on it.
        }
    }
}
