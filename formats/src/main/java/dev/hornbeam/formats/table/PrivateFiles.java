package dev.hornbeam.formats.table;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** Makes files and folders that only their owner can read. Where permissions are not POSIX's, the folder above decides. */
public final class PrivateFiles {
    private static final Set<PosixFilePermission> OWNERS = PosixFilePermissions.fromString("rwx------");

    private PrivateFiles() {}

    /** Throws if there is one of that name. */
    public static Path createFile(Path file) throws IOException {
        return Files.createFile(file, permissions(file, "rw-------"));
    }

    /** The folders above it are made too, as any others would be. */
    public static Path createFolder(Path folder) throws IOException {
        Path above = folder.toAbsolutePath().normalize().getParent();
        if (above != null && !Files.isDirectory(above)) {
            Files.createDirectories(above);
        }
        return Files.createDirectories(folder, permissions(folder, "rwx------"));
    }

    /** Takes away what its group and others may do, if this user and this file system can. */
    public static void restrict(Path path) {
        try {
            Set<PosixFilePermission> permissions = Files.getPosixFilePermissions(path);
            if (permissions.retainAll(OWNERS)) {
                Files.setPosixFilePermissions(path, permissions);
            }
        } catch (IOException | UnsupportedOperationException notOurs) {
            // Its owner has shared it with this user on purpose, or it has no such permissions.
        }
    }

    private static FileAttribute<?>[] permissions(Path path, String spelled) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix")
                ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(spelled))
                }
                : new FileAttribute<?>[0];
    }
}
