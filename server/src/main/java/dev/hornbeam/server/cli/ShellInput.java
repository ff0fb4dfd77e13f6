package dev.hornbeam.server.cli;

import static java.util.stream.Collectors.joining;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a person has typed at the shell's prompt, and which language it is in. */
record ShellInput(Kind kind, String text) {
    enum Kind {
        COMMAND,
        SQL,
        GOAL,
        WHY,
        EXPLAIN,
        RULES
    }

    /** A keyword with a parenthesis right after it is the name of a predicate. */
    private static final Pattern SQL_START = Pattern.compile(
            "(?i)(explain\\s+(plan\\s+for\\s+)?)?[(\\s]*(select|with|values|insert|update|delete|create|alter|drop|truncate|begin|start|commit|rollback)(\\s+(?!:-)|[;*]|$)");

    private static final Pattern VERB = Pattern.compile("(?is)(why|explain)\\s+([^\\s(].*)");
    private static final String QUOTED = "(?s)\\$\\$.*?\\$\\$|'[^']*'|\"[^\"]*\"|/\\*.*?\\*/";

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
            return new ShellInput(Kind.valueOf(verb.group(1).toUpperCase(Locale.ROOT)), verb.group(2));
        }
        // A bare atom with variables can only be meant as a question, and one without as a fact.
        String bare = bareDatalog(text);
        boolean asks = bare.startsWith("?-")
                || (!bare.contains(":-")
                        && Pattern.compile("\\b[A-Z_]").matcher(bare).find());
        return new ShellInput(asks ? Kind.GOAL : Kind.RULES, text);
    }

    /** SQL ends with a semicolon and Datalog with a full stop, outside quotes and comments. */
    boolean isComplete() {
        String bare =
                kind == Kind.SQL ? text.replaceAll(QUOTED + "|--[^\n]*", " ").strip() : bareDatalog(text);
        return kind == Kind.COMMAND
                || (bare.endsWith(kind == Kind.SQL ? ";" : ".")
                        && Stream.of("'", "\"", "$$").noneMatch(bare::contains));
    }

    private static String bareDatalog(String text) {
        return text.replaceAll("\\\\.", "").replaceAll(QUOTED + "|%[^\n]*", " ").strip();
    }
}
