package dev.hornbeam.server.cli;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.function.Texts;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a person has typed at the shell's prompt, and which language it is in. */
record ShellInput(Kind kind, String text) {
    enum Kind {
        COMMAND,
        SQL,
        GOAL,
        WHY,
        EXPLAIN,
        ANALYZE,
        RULES
    }

    /** A keyword with a parenthesis right after it is the name of a predicate. */
    private static final Pattern SQL_START = Pattern.compile(
            "(?i)(explain\\s+(plan\\s+for\\s+)?)?[(\\s]*(select|with|values|insert|update|delete|create|alter|drop|truncate|begin|start|commit|rollback)(\\s+(?!:-)|[;*]|$)"
                    + "|(end|abort|savepoint|release|lock|set|reset|show|discard|comment|analyze|vacuum|table)(\\s++[\\w\"]|\\s*;|$)");

    private static final Pattern VERB = Pattern.compile("(?is)(why|explain\\s+analyze|explain)\\s+([^\\s(].*)");

    static ShellInput of(String typed) {
        String text = typed.lines()
                .dropWhile(line -> line.matches("\\s*((%|--).*)?"))
                .collect(joining("\n"))
                .strip();
        Matcher verb = VERB.matcher(text);
        if (text.isEmpty() || text.startsWith("\\") || text.matches("(?i)(help|quit|exit)[.;]?")) {
            return new ShellInput(Kind.COMMAND, text.replaceAll("^\\\\|[.;]$", ""));
        } else if (SQL_START.matcher(text).lookingAt()) {
            return new ShellInput(Kind.SQL, text);
        } else if (verb.matches()) {
            return new ShellInput(Kind.valueOf(Texts.upper(verb.group(1)).replaceFirst(".*\\s", "")), verb.group(2));
        }
        // A bare atom with variables can only be meant as a question, and one without may be a fact.
        String bare = BareText.ofDatalog(text);
        boolean asks = bare.startsWith("?-")
                || (!bare.contains(":-")
                        && Pattern.compile("\\b[A-Z_]").matcher(bare).find());
        return new ShellInput(asks ? Kind.GOAL : Kind.RULES, text);
    }

    /** SQL ends with a semicolon and Datalog with a full stop, outside quotes and comments. */
    boolean isComplete() {
        return switch (kind) {
            case COMMAND -> true;
            case SQL -> BareText.endsWith(BareText.ofSql(text), ";");
            default -> BareText.endsWith(BareText.ofDatalog(text), ".");
        };
    }
}
