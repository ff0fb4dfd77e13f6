package dev.hornbeam.formats.table;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Files in Java's temporary folder, which only their owner can read, and which do not pile up when a process is killed. */
public final class TemporaryFiles {
    private static final Pattern NAMED = Pattern.compile("hornbeam-([0-9]{1,18})-([0-9]+)-.*\\.tmp");

    private TemporaryFiles() {}

    /** A file that loses its name at once, and so goes with the channel or the process. */
    public static FileChannel unnamed() throws IOException {
        return FileChannel.open(
                Files.createTempFile(prefix(), ".tmp"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    /** For a library that reads only a file with a name. The caller deletes it, or else {@link #deleteLeftovers} does. */
    public static Path named() throws IOException {
        deleteLeftovers();
        return Files.createTempFile(prefix(), ".tmp");
    }

    /** Deletes the files of processes that have ended. */
    public static void deleteLeftovers() {
        File[] files = new File(System.getProperty("java.io.tmpdir")).listFiles();
        for (File file : files == null ? new File[0] : files) {
            Matcher name = NAMED.matcher(file.getName());
            if (name.matches()
                    && ProcessHandle.of(Long.parseLong(name.group(1)))
                            .filter(owner -> startOf(owner).equals(name.group(2)))
                            .isEmpty()) {
                file.delete();
            }
        }
    }

    private static String prefix() {
        return "hornbeam-" + ProcessHandle.current().pid() + "-" + startOf(ProcessHandle.current()) + "-";
    }

    /** In a container, each run of the server has the same process id. */
    private static String startOf(ProcessHandle process) {
        return process.info()
                .startInstant()
                .map(Instant::toEpochMilli)
                .orElse(0L)
                .toString();
    }
}
