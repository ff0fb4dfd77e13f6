package dev.hornbeam.database.load;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.statement.Definitions.Origin;
import dev.hornbeam.sql.text.Tokens;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sorts the statements of a script into those that Hornbeam runs and those that it has no counterpart for. */
final class ForeignStatements {
    private static final Set<String> SKIPPED = Set.of(
            "set",
            "pragma",
            "comment",
            "grant",
            "revoke",
            "analyze",
            "vacuum",
            "select",
            "use",
            "lock",
            "unlock",
            "refresh",
            "security",
            "reset",
            "flush");

    private static final Set<String> OBJECTS = Set.of(
            "table",
            "rules",
            "index",
            "sequence",
            "schema",
            "view",
            "trigger",
            "function",
            "procedure",
            "event",
            "database",
            "type",
            "domain",
            "rule");

    /** The words that begin what ALTER TABLE can do here. */
    private static final Set<String> ACTIONS = Set.of("add", "alter", "drop", "rename", "attach", "modify", "change");

    private static final int LONGEST_PREAMBLE = 16;

    private ForeignStatements() {}

    /** What a CREATE, an ALTER or a DROP is about. */
    static String objectOf(Tokens statement) {
        int first = statement.peek(1).is("or") ? 3 : 1;
        return IntStream.range(first, LONGEST_PREAMBLE)
                .takeWhile(
                        i -> i == first
                                || statement
                                        .peek(first)
                                        .word()
                                        .matches(
                                                "unique|unlogged|temp(orary)?|global|local|algorithm|definer|sql|constraint|recursive"))
                .mapToObj(i -> statement.peek(i).word())
                .filter(OBJECTS::contains)
                .findFirst()
                .orElse(statement.peek(first).word());
    }

    /** The kind under which the statement is counted, if it is skipped. */
    static Optional<String> skipped(Tokens statement, Origin origin) {
        String verb = statement.peek(0).word();
        if (origin == Origin.SQLITE && namesOwnTable(statement.fresh())) {
            return Optional.of("statement on SQLite's own tables");
        } else if (SKIPPED.contains(verb)) {
            return Optional.of(Texts.upper(verb)).filter(unused -> !statement.contains("setval"));
        } else if (origin == Origin.OWN || !Set.of("create", "alter", "drop").contains(verb)) {
            return Optional.empty();
        }
        String object = objectOf(statement);
        boolean runs = switch (object) {
            case "rules" -> true;
            case "table" -> !verb.equals("alter") || ACTIONS.contains(actionOf(statement.fresh()));
            case "index" -> verb.equals("create") && statement.peek(1).is("unique");
            case "sequence" -> verb.equals("create") || (origin == Origin.OTHER && !statement.contains("owned"));
            case "view", "schema" -> origin == Origin.OTHER && !verb.equals("alter");
            default -> false;
        };
        return Optional.of(Texts.upper((verb + " " + object))).filter(unused -> !runs);
    }

    private static boolean namesOwnTable(Tokens statement) {
        return (statement.accept("insert", "into")
                        || statement.accept("delete", "from")
                        || statement.accept("create", "table", "if", "not", "exists")
                        || statement.accept("create", "table"))
                && statement.peek(0).name().startsWith("sqlite_");
    }

    /** Reads an ALTER TABLE up to the name of its table. */
    static Tokens toTableName(Tokens alter) {
        alter.expect("alter", "table");
        alter.accept("if", "exists");
        alter.accept("only");
        return alter;
    }

    private static String actionOf(Tokens alter) {
        toTableName(alter).qualifiedName();
        boolean isTuning = alter.peek(0).is("alter")
                && Stream.of("statistics", "storage", "compression").anyMatch(alter::contains)
                && !alter.contains("default");
        return isTuning ? "" : alter.peek(0).word();
    }
}
