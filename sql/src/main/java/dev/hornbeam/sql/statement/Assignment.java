package dev.hornbeam.sql.statement;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.session.Setting;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One change of a setting.
 *
 * @param name {@link #ALL} for RESET ALL
 * @param value null for the default
 */
public record Assignment(String name, @Nullable String value, boolean isLocal) {
    private static final String ALL = "all";
    private static final String ROLE = "role";

    /** Reads a SET or a RESET. */
    static List<Assignment> in(Tokens statement) {
        List<Assignment> assignments = statement.next().is("reset")
                ? List.of(new Assignment(nameIn(statement), null, false))
                : statement.accept("session", "characteristics", "as", "transaction")
                        ? modesIn(statement, Setting.DEFAULT)
                        : statement.accept("transaction")
                                ? modesIn(statement, "")
                                : statement.accept("constraints", "all", "immediate")
                                        ? List.of()
                                        : List.of(plain(statement));
        statement.expectEnd();
        return assignments;
    }

    private static Assignment plain(Tokens statement) {
        boolean isLocal = statement.accept("local");
        if (!statement.peek(1).is("authorization")) {
            statement.accept("session");
        }
        if (statement.peek(0).is("constraints")) {
            throw Failures.unsupported("deferring a constraint").at(statement.place());
        } else if (statement.accept("time", "zone", "interval")) {
            String offset = statement.next().unquoted();
            statement.accept("hour", "to", "minute");
            return new Assignment("timezone", offset, isLocal);
        }
        String name = nameIn(statement);
        if (!statement.accept("to")) {
            statement.accept("=");
        }
        return new Assignment(
                name,
                statement.accept("default")
                        ? null
                        : statement.split().stream()
                                .map(item -> valueIn(item, name.equals("search_path")))
                                .collect(joining(", ")),
                isLocal);
    }

    private static String valueIn(Tokens item, boolean isName) {
        SqlToken first = item.peek(0);
        if (item.parameterCount() > 0) {
            throw item.expected("a value; for a parameter, call set_config");
        }
        String text = item.rest().size() > 1
                ? item.sql()
                : first.kind() == SqlToken.Kind.WORD ? first.word() : first.unquoted();
        return isName ? Schemas.quoteIfNeeded(text) : text;
    }

    /** Reads the name of a setting, or the words that stand for one. */
    public static String nameIn(Tokens statement) {
        if (statement.accept("time", "zone")) {
            return "timezone";
        } else if (statement.accept("transaction", "isolation", "level")) {
            return Setting.ISOLATION;
        } else if (statement.accept("session", "authorization")) {
            return ROLE;
        }
        String name = String.join(".", statement.qualifiedName());
        return Map.of("names", "client_encoding", "schema", "search_path").getOrDefault(name, name);
    }

    /** Reads the modes of a transaction. The names of their settings get the prefix. */
    static List<Assignment> modesIn(Tokens modes, String prefix) {
        List<Assignment> assignments = new ArrayList<>();
        while (!modes.atEnd()) {
            if (modes.accept("isolation", "level")) {
                String level = Stream.of("serializable", "repeatable read", "read committed", "read uncommitted")
                        .filter(words -> modes.accept(words.split(" ", -1)))
                        .findFirst()
                        .orElseThrow(() -> modes.expected("READ COMMITTED, REPEATABLE READ or SERIALIZABLE"));
                assignments.add(new Assignment(prefix + Setting.ISOLATION, level, false));
            } else if (modes.accept("read", "only") || modes.accept("read", "write")) {
                assignments.add(new Assignment(
                        prefix + Setting.READ_ONLY,
                        String.valueOf(modes.peek(-1).is("only")),
                        false));
            } else if (!modes.accept(",") && !modes.accept("deferrable") && !modes.accept("not", "deferrable")) {
                throw modes.expected("ISOLATION LEVEL, READ ONLY or READ WRITE");
            }
        }
        return assignments;
    }

    public void applyTo(SessionContext session) {
        if (name.equals(ALL) && value == null) {
            session.variables.resetAll();
        } else if (!name.equals(ROLE)) {
            session.variables.set(name, value, isLocal);
        } else if (value != null && !value.equals("none") && !value.equalsIgnoreCase(session.user)) {
            throw Failures.unsupported("taking another role");
        }
    }
}
