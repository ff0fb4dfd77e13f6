package dev.hornbeam.sql.session;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.SearchPath;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.store.TemporaryNames;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a statement knows of the session that runs it. */
public final class SessionContext {
    private static final int NO_SESSION = 0;
    private static final Pattern SCHEMA =
            Pattern.compile("\\G\\s*+(?:\"((?:[^\"]++|\"\")*+)\"|([^\\s\",]++))\\s*+(?:,|$)");

    public final int id;
    public final Dialect dialect;
    public final String user;
    public final boolean mayWrite;
    public final Variables variables = new Variables();
    private final AdvisoryLocks locks;

    /** By the counter of each sequence that it has drawn from, the latest last. */
    private final Map<String, Long> drawn = new HashMap<>();

    private @Nullable Long lastDrawn;
    private boolean hasTemporaryTables;
    private @Nullable SearchPath path;
    private int pathVersion;

    public SessionContext(int id, Dialect dialect, String user, boolean mayWrite, AdvisoryLocks locks) {
        this.id = id;
        this.dialect = dialect;
        this.user = user;
        this.mayWrite = mayWrite;
        this.locks = locks;
    }

    /** For a statement that stands alone, and for what the database runs by itself. */
    public static SessionContext none(boolean mayWrite) {
        return new SessionContext(NO_SESSION, Dialect.HORNBEAM, Schemas.DATABASE, mayWrite, new AdvisoryLocks());
    }

    public boolean isReal() {
        return id != NO_SESSION;
    }

    public SearchPath searchPath() {
        if (path == null || pathVersion != variables.version()) {
            pathVersion = variables.version();
            path = new SearchPath(
                    pathVersion == 0
                            ? SearchPath.DEFAULT.schemas()
                            : schemasIn(variables.get("search_path")).stream()
                                    .filter(schema -> !schema.equals("$user"))
                                    .distinct()
                                    .toList(),
                    hasTemporaryTables || (!isReal() && mayWrite) ? temporarySchema() : "",
                    dialect == Dialect.POSTGRESQL);
        }
        return path;
    }

    static List<String> schemasIn(String text) {
        List<MatchResult> names = SCHEMA.matcher(text).results().toList();
        if (!text.isBlank() && (names.isEmpty() || names.get(names.size() - 1).end() < text.length())) {
            throw Failures.unreadable(text, "list of schemas");
        }
        return names.stream()
                .map(name -> Texts.lower(
                        (name.group(1) == null ? name.group(2) : name.group(1).replace("\"\"", "\""))))
                .toList();
    }

    /** The schema of its temporary tables. Statements outside a session share one, which is emptied before each commit. */
    public String temporarySchema() {
        return TemporaryNames.ALL_SCHEMAS + id;
    }

    /** The stored name for a new temporary table. */
    public String temporaryName(String name) {
        hasTemporaryTables = true;
        path = null;
        return temporarySchema() + "." + name;
    }

    public boolean hasTemporaryTables() {
        return hasTemporaryTables;
    }

    public AdvisoryLocks locks() {
        if (!isReal() || !mayWrite) {
            throw new InputException(
                            Code.FORBIDDEN,
                            "an advisory lock needs a connection that may write",
                            "use JDBC or PostgreSQL's protocol, with the token that may write")
                    .inState("42501");
        }
        return locks;
    }

    public boolean holdsLocks() {
        return locks.anyHeldBy(id);
    }

    public long drew(Sequence sequence, long number) {
        drawn.put(sequence.counter(), number);
        lastDrawn = number;
        return number;
    }

    /** The number last drawn from a sequence, or with null from any. */
    public long lastDrawn(@Nullable Sequence sequence) {
        Long number = sequence == null ? lastDrawn : drawn.get(sequence.counter());
        if (number == null) {
            throw new InputException(
                            Code.SQL_ERROR,
                            "this session has not drawn such a number yet",
                            "call nextval first, or use RETURNING")
                    .inState("55000");
        }
        return number;
    }

    public void endTransaction(boolean commits) {
        variables.endTransaction(commits);
        locks.endTransaction(id);
    }

    /** Back to how it began. */
    public void discard() {
        variables.resetAll();
        locks.unlockAll(id);
        drawn.clear();
        lastDrawn = null;
    }
}
