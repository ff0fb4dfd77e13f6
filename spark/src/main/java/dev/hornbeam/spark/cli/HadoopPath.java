package dev.hornbeam.spark.cli;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** A path or a URL that the user has given, and its file system. */
record HadoopPath(Path path, FileSystem files) {
    static HadoopPath of(String given, Configuration hadoop) {
        try {
            Path path = new Path(given);
            return new HadoopPath(path, path.getFileSystem(hadoop));
        } catch (IOException | RuntimeException unusable) {
            throw unusable(given, unusable);
        }
    }

    static StorageException unusable(String given, Exception failure) {
        return new StorageException(
                Code.STORAGE_FAILURE,
                "cannot use " + given + ": " + failure.getMessage(),
                "give a path with no colon in its names, or the URL of a file system that Hadoop is set up for",
                failure);
    }

    boolean exists() {
        try {
            return files.exists(path);
        } catch (IOException failure) {
            throw unusable(path.toString(), failure);
        }
    }
}
