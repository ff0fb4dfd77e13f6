package dev.hornbeam.server.guard;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a server listens, whom it lets in, and how much it takes on.
 *
 * @param token empty for none, as is {@code readToken}
 * @param publicUrls the addresses under which a reverse proxy offers it
 */
public record ServerOptions(
        String host,
        int port,
        String token,
        String readToken,
        @Nullable KeyStoreFile tls,
        List<URI> publicUrls,
        Capacity capacity) {
    /** A PKCS #12 or JKS file with the server's key. */
    public record KeyStoreFile(Path file, String password) {
        @Override
        public String toString() {
            return file.toString();
        }
    }

    /** The limits that are the server's, and not one query's. Each is named after its flag. */
    public record Capacity(
            long maxBody,
            long maxUpload,
            int maxQueries,
            int maxQueue,
            int maxConnections,
            int maxStatements,
            int maxWatchers,
            Duration connectionIdle,
            Duration statementIdle,
            Duration clientIdle,
            Duration drain) {}

    /** Leaves the tokens out, so that they cannot reach a log. */
    @Override
    public String toString() {
        return host + ":" + port;
    }
}
