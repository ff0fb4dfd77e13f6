package dev.hornbeam.server.cli;

import java.util.stream.Stream;

/** Typed text with its quoted parts and comments blanked out, so that what is left is all syntax. An open quote stays. */
final class BareText {
    private static final String QUOTED = "(?s)\\$\\$.*?\\$\\$|'[^']*'|\"[^\"]*\"|/\\*.*?\\*/";

    private BareText() {}

    static String ofSql(String text) {
        return text.replaceAll(QUOTED + "|--[^\n]*", " ").strip();
    }

    static String ofDatalog(String text) {
        return text.replaceAll("\\\\.", "").replaceAll(QUOTED + "|%[^\n]*", " ").strip();
    }

    static boolean endsWith(String bare, String terminator) {
        return bare.endsWith(terminator) && Stream.of("'", "\"", "$$").noneMatch(bare::contains);
    }
}
