package dev.hornbeam.server.cli;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.command.option.Quantities;
import dev.hornbeam.command.run.SourceFiles;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.Settings;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.storage.file.Location;
import dev.hornbeam.storage.store.Store;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which database a command works on. */
final class DatabaseOptions {
    static final String DEFAULT_FOLDER = "hornbeam-data";

    @Option(
            names = "--db",
            paramLabel = "FOLDER|URL",
            description = "A database's folder, or a server's URL or host:port. Default: " + DEFAULT_FOLDER + ".")
    @Nullable
    String location;

    @Option(names = "--token-file", paramLabel = "FILE", description = "The token for a server that needs one.")
    @Nullable
    Path tokenFile;

    @Option(
            names = "--cache",
            paramLabel = "SIZE",
            converter = Quantities.Size.class,
            description = "Memory for tables. Default: a third of the heap.")
    long cache = Settings.standard().cacheBytes();

    boolean isRemote() {
        return location != null && isUrl(location);
    }

    /** A folder that happens to be called like a host and port is still a folder. */
    static boolean isUrl(String location) {
        return location.matches("(?i)((jdbc:hornbeam:)?https?|postgres(ql)?)://.*")
                || (location.matches("([\\w.-]+|\\[[\\p{XDigit}:]+]):[0-9]{1,5}/?") && !new File(location).exists());
    }

    Path folder() {
        return Path.of(Objects.requireNonNullElse(location, DEFAULT_FOLDER));
    }

    /** Throws unless the folder holds a database. */
    Path existingFolder() {
        if (!Store.exists(folder())) {
            throw new StorageException(
                    Code.STORAGE_FAILURE,
                    "there is no database in " + folder(),
                    "name its folder or URL with --db",
                    null);
        }
        return folder();
    }

    /** A command that only reads does not leave a new folder behind, and takes a missing default one as empty. */
    Backend open(boolean writes, Limits limits) {
        // Rows that were kept for one command would never be read again.
        return open(writes, new Settings(limits, limits.memoryBytes(), cache, 0));
    }

    Backend openForMany(Limits limits) {
        return open(
                true,
                new Settings(
                        limits, limits.memoryBytes(), cache, Settings.standard().keptBytes()));
    }

    private Backend open(boolean writes, Settings settings) {
        if (isRemote()) {
            return connect(requireNonNull(location));
        } else if (writes || Store.exists(folder())) {
            return openFolder(settings);
        } else if (location == null || Files.isDirectory(folder())) {
            return new LocalBackend(Database.inMemory(settings));
        }
        throw new StorageException(
                Code.STORAGE_FAILURE,
                "there is no database in " + folder(),
                "check --db, or make one with hornbeam load FILE --db " + folder(),
                null);
    }

    /** A server that holds the folder does the work. */
    private Backend openFolder(Settings settings) {
        try {
            return new LocalBackend(Database.open(folder(), settings));
        } catch (StorageException failure) {
            if (failure.firstError().code() != Code.DATABASE_IN_USE) {
                throw failure;
            }
            return server().orElseThrow(() -> failure);
        }
    }

    /** The server that is named, or that has left its URL in the folder. */
    Optional<RemoteBackend> server() {
        if (isRemote()) {
            return Optional.of(connect(requireNonNull(location)));
        }
        try {
            return Optional.of(connect(
                    Files.readString(folder().resolve(Location.SERVER_URL_FILE)).strip()));
        } catch (IOException noServer) {
            return Optional.empty();
        }
    }

    /** A server has one port, so each of the addresses that it prints will do. */
    private static String httpUrl(String address) {
        String url = address.replaceFirst("(?i)^jdbc:hornbeam:", "")
                .replaceFirst("(?i)^postgres(?:ql)?://(?:[^/]*@)?([^/]*).*", "$1");
        return url.contains("://") ? url : "http://" + url;
    }

    private RemoteBackend connect(String url) {
        return new RemoteBackend(
                new ServerClient(httpUrl(url), tokenFile == null ? "" : SourceFiles.secret(tokenFile, "--token-file")));
    }
}
