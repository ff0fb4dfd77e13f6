package dev.hornbeam.server.cli;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.command.option.Quantities;
import dev.hornbeam.command.run.Invocation;
import dev.hornbeam.command.run.SourceFiles;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.DraftRules;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.LoneStatements;
import dev.hornbeam.database.Settings;
import dev.hornbeam.database.load.ScriptLoad;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.PrivateFiles;
import dev.hornbeam.formats.table.TemporaryFiles;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.server.guard.ServerOptions;
import dev.hornbeam.server.http.Authorisation;
import dev.hornbeam.server.http.HornbeamServer;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.storage.file.Location;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Serve HTTP, JDBC, PostgreSQL's protocol and the console on one port.",
        showDefaultValues = false)
final class ServeCommand extends Subcommand {
    private static final Duration USUAL_TIMEOUT = Duration.ofMinutes(2);

    @Option(
            names = "--db",
            paramLabel = "FOLDER",
            description = "Default: " + DatabaseOptions.DEFAULT_FOLDER + "; or, with --demo, memory.")
    @Nullable
    String folder;

    @Option(names = "--demo", description = "Load a small example.")
    boolean demo;

    @Option(
            names = "--host",
            description =
                    "The address to listen on. Any but loopback needs --token-file, and --key-store or --plaintext. Default: ${DEFAULT-VALUE}.")
    String host = "127.0.0.1";

    @Option(names = "--port", description = "0 for any free one. Default: ${DEFAULT-VALUE}.")
    int port = 8642;

    @Option(
            names = "--public-url",
            paramLabel = "URL",
            description = "The address under which a reverse proxy offers this server, such as https://db.example.com.")
    List<URI> publicUrls = new ArrayList<>();

    @Option(names = "--token-file", paramLabel = "FILE", description = "A file with the token that may read and write.")
    @Nullable
    Path tokenFile;

    @Option(names = "--read-token-file", paramLabel = "FILE", description = "A file with a token that may only read.")
    @Nullable
    Path readTokenFile;

    @Option(
            names = "--key-store",
            paramLabel = "FILE",
            description = "Serve TLS with the key in this PKCS #12 or JKS file.")
    @Nullable
    Path keyStore;

    @Option(
            names = "--plaintext",
            description = "Allow a host other than loopback without TLS, as behind a proxy that ends it.")
    boolean plaintext;

    @Option(names = "--key-store-password-file", paramLabel = "FILE", description = "A file with its password.")
    @Nullable
    Path keyStorePasswordFile;

    @Mixin
    LimitOptions limits = new LimitOptions();

    @Option(
            names = "--total-memory",
            paramLabel = "SIZE",
            converter = Quantities.Size.class,
            description = "Memory for all queries together. Default: two fifths of the heap.")
    long totalMemory = Runtime.getRuntime().maxMemory() / 5 * 2;

    @Option(
            names = "--cache",
            paramLabel = "SIZE",
            converter = Quantities.Size.class,
            description = "Memory for tables. Default: a third of the heap.")
    long cache = Settings.standard().cacheBytes();

    @Option(
            names = "--kept-memory",
            paramLabel = "SIZE",
            converter = Quantities.Size.class,
            description = "Memory for materialized relations. Default: an eighth of the heap.")
    long keptMemory = Settings.standard().keptBytes();

    @Option(
            names = "--max-body",
            paramLabel = "SIZE",
            converter = Quantities.Size.class,
            description = "The largest query, rule set, JSON body or message. Default: 16m.")
    long maxBody = 16 << 20;

    @Option(
            names = "--max-upload",
            paramLabel = "SIZE",
            converter = Quantities.Size.class,
            description = "The largest CSV file, script, backup or COPY. Default: 4g.")
    long maxUpload = 4L << 30;

    @Option(
            names = "--max-queries",
            paramLabel = "N",
            description = "Requests that work at once. Default: ${DEFAULT-VALUE}.")
    int maxQueries = 16;

    @Option(
            names = "--max-queue",
            paramLabel = "N",
            description = "Requests that wait for their turn. Default: ${DEFAULT-VALUE}.")
    int maxQueue = 128;

    @Option(
            names = "--max-connections",
            paramLabel = "N",
            description = "Open connections, of JDBC and of PostgreSQL's protocol each. Default: ${DEFAULT-VALUE}.")
    int maxConnections = 1000;

    @Option(
            names = "--max-statements",
            paramLabel = "N",
            description = "Open statements of one connection. Default: ${DEFAULT-VALUE}.")
    int maxStatements = 10_000;

    @Option(
            names = "--max-watchers",
            paramLabel = "N",
            description = "Queries that are watched at once. Default: ${DEFAULT-VALUE}.")
    int maxWatchers = 2000;

    @Option(
            names = "--connection-idle",
            paramLabel = "SECONDS",
            converter = Quantities.Seconds.class,
            description = "Close a connection that is idle this long. Default: 1800.")
    Duration connectionIdle = Duration.ofMinutes(30);

    @Option(
            names = "--statement-idle",
            paramLabel = "SECONDS",
            converter = Quantities.Seconds.class,
            description = "Close a result that is not read for this long. Default: 300.")
    Duration statementIdle = Duration.ofMinutes(5);

    @Option(
            names = "--client-idle",
            paramLabel = "SECONDS",
            converter = Quantities.Seconds.class,
            description = "Drop a client that neither sends nor reads for this long. Default: 30.")
    Duration clientIdle = Duration.ofSeconds(30);

    @Option(
            names = "--drain",
            paramLabel = "SECONDS",
            converter = Quantities.Seconds.class,
            description = "On SIGTERM, give running requests this long. Default: 10.")
    Duration drain = Duration.ofSeconds(10);

    /** A server with its database. */
    record Running(
            HornbeamServer server,
            Database database,
            @Nullable Path urlFile) implements AutoCloseable {
        @Override
        public void close() {
            server.close();
            if (urlFile != null) {
                urlFile.toFile().delete();
            }
            database.close();
        }
    }

    @Override
    protected int run(Terminal terminal) throws IOException {
        Running running = start();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            running.close();
            terminal.err().println("Hornbeam has stopped.");
            // Being asked to stop is no failure, though the JVM would report the signal as one.
            Runtime.getRuntime().halt(0);
        }));
        String url = running.server().url();
        terminal.print("Hornbeam is listening on " + url + "\n  JDBC: jdbc:hornbeam:" + url + "\n  psql: postgresql"
                + url.substring(url.indexOf(':')) + "/" + Schemas.DATABASE + "\n"
                + (demo ? "  Try:  curl " + url + "/v1/query -d 'reports_to(Who, ada)'\n" : "")
                + (running.urlFile() == null
                        ? "  The example is held in memory. Other commands reach it with --db " + url + "\n"
                        : ""));
        terminal.out().flush();
        warmUp(running.database());
        try {
            terminal.err()
                    .println("error: " + running.server().awaitFailure()
                            + ", so Hornbeam stops; every acknowledged write is safe");
        } finally {
            // Shutting down in order needs the thread that has died.
            Runtime.getRuntime().halt(Invocation.STORAGE_OR_NETWORK);
        }
        return Invocation.STORAGE_OR_NETWORK;
    }

    Running start() throws IOException {
        ServerOptions options = options();
        TemporaryFiles.deleteLeftovers();
        Limits usual = new Limits(USUAL_TIMEOUT, Runtime.getRuntime().maxMemory() / 4, Limits.DEFAULT_ROUNDS);
        Settings settings = new Settings(limits.limits(usual), totalMemory, cache, keptMemory);
        Path path = demo && folder == null
                ? null
                : Path.of(Objects.requireNonNullElse(folder, DatabaseOptions.DEFAULT_FOLDER));
        Database database = path == null ? Database.inMemory(settings) : Database.open(path, settings);
        try {
            if (demo) {
                loadDemo(database);
            }
            Running running = new Running(
                    HornbeamServer.start(database, options),
                    database,
                    path == null ? null : path.resolve(Location.SERVER_URL_FILE));
            if (running.urlFile() != null) {
                Files.writeString(
                        PrivateFiles.createFile(running.urlFile()),
                        running.server().url().replaceFirst("//(0\\.0\\.0\\.0|\\[::]):", "//localhost:"));
            }
            return running;
        } catch (IOException | RuntimeException failure) {
            database.close();
            throw failure;
        }
    }

    private ServerOptions options() {
        String token = tokenFile == null ? "" : SourceFiles.secret(tokenFile, "--token-file");
        String readToken = readTokenFile == null ? "" : SourceFiles.secret(readTokenFile, "--read-token-file");
        if (token.isEmpty() && !Authorisation.isLoopback(host)) {
            throw new UsageException(
                    "--host " + host + " can be reached from other machines, so it needs --token-file");
        } else if (keyStore == null && !plaintext && !Authorisation.isLoopback(host)) {
            throw new UsageException("--host " + host + " would take tokens and send rows in the clear, so it needs"
                    + " --key-store; or give --plaintext if a proxy or a private network protects it");
        } else if (!token.isEmpty() && token.equals(readToken)) {
            throw new UsageException("--token-file and --read-token-file must hold different tokens");
        } else if (port < 0
                || port > 0xFFFF
                || maxQueries < 1
                || maxQueue < 0
                || maxConnections < 1
                || maxStatements < 1
                || maxWatchers < 1) {
            throw new UsageException(
                    "--port is from 0 to 65535, --max-queue is 0 or more, and the other limits are 1 or more");
        } else if (publicUrls.stream()
                .anyMatch(url -> url.getHost() == null
                        || !String.valueOf(url.getScheme()).matches("(?i)https?"))) {
            throw new UsageException("--public-url is a whole address, such as https://db.example.com");
        } else if (folder != null && DatabaseOptions.isUrl(folder)) {
            throw new UsageException("serve needs a folder for --db, not a URL");
        }
        String password = keyStorePasswordFile == null
                ? ""
                : SourceFiles.secret(keyStorePasswordFile, "--key-store-password-file");
        return new ServerOptions(
                host,
                port,
                token,
                readToken,
                keyStore == null ? null : new ServerOptions.KeyStoreFile(keyStore, password),
                publicUrls,
                new ServerOptions.Capacity(
                        maxBody,
                        maxUpload,
                        maxQueries,
                        maxQueue,
                        maxConnections,
                        maxStatements,
                        maxWatchers,
                        connectionIdle,
                        statementIdle,
                        clientIdle,
                        drain));
    }

    /** A database that has the example already, perhaps changed, is left as it is. */
    private static void loadDemo(Database database) throws IOException {
        if (database.read((snapshot, program) -> snapshot.structure().ruleSets().containsKey("demo"))) {
            return;
        }
        try (InputStream script = requireNonNull(ServeCommand.class.getResourceAsStream("demo.sql"));
                Input input = Input.copyOf("the demo", script);
                Jobs.Job job = database.jobs().background("load the demo")) {
            database.write(
                    job.budget(), transaction -> ScriptLoad.load(database, transaction, input, false, job.budget()));
        }
    }

    /** The first query loads the parser and the planner, which no user should wait for. */
    private static void warmUp(Database database) {
        String sql =
                "WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n + 1 FROM r WHERE n < 3) SELECT count(*) FROM r a JOIN r b ON a.n = b.n";
        try (Result result = LoneStatements.run(
                database,
                false,
                SqlStatement.parse(new Source("<warm-up>", sql), Meter.NONE),
                List.of(),
                DraftRules.NONE,
                new Budget(Limits.standard()))) {
            result.count();
        }
    }
}
