package dev.hornbeam.language.syntax;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.Span;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Recognises the spellings of other Datalog dialects, where they have caused a syntax error. */
final class OtherDialects {
    private record Spelling(Pattern begins, String message, String remedy) {
        Spelling(String begins, String message, String remedy) {
            this(Pattern.compile(begins), message, remedy);
        }
    }

    private static final String AGGREGATE_REMEDY =
            "write N = count(Y : edge(X, Y)), or put it in the head of a rule, as in degree(X, count(Y)) :- edge(X, Y).";

    private static final List<Spelling> SPELLINGS = List.of(
            new Spelling("!(?= *[\\p{L}(])", "! is negation in Soufflé", "write not, as in not edge(X, Y)"),
            new Spelling(
                    "\\.(decl|type)\\b",
                    "this is a declaration of Soufflé",
                    "leave it out, or write :- relation edge(src: text, dst: text). Variables begin with a capital"),
            new Spelling(
                    "\\.input\\b",
                    ".input is a directive of Soufflé",
                    "leave it out, and give the folder of CSV files with --facts"),
            new Spelling(
                    "\\.(output|printsize)\\b",
                    "this is a directive of Soufflé",
                    "write a query, as in ?- path(X, Y)."),
            new Spelling(
                    "//",
                    "// begins a comment in Soufflé",
                    "begin a comment with %; between integers, / divides without a remainder"),
            new Spelling(
                    "\\.\\.(?= *[-\\w])", ".. is a range in clingo", "write between(1, 3, N) in the body of a rule"),
            new Spelling(
                    "#(show|const)\\b",
                    "this is a directive of clingo",
                    "write a query, as in ?- path(X, Y). A constant is a parameter, $name"),
            new Spelling("#(count|sum|min|max)\\b", "this is an aggregate of clingo", AGGREGATE_REMEDY),
            new Spelling(": *\\{", "this is an aggregate of Soufflé", AGGREGATE_REMEDY),
            new Spelling(
                    "\\{",
                    "braces are a choice in clingo, but a program here has one model",
                    "say which facts hold, with not and :- acyclic if need be"),
            new Spelling("<-", "<- is the arrow of a rule in LogiQL", "write :- instead"),
            new Spelling(":=", ":= is the arrow of a rule in Cozo", "write path(X, Y) :- edge(X, Y)."));

    private OtherDialects() {}

    /** For an error that was noticed at a token, which came after {@code previous}. */
    static Optional<Diagnostic> explain(Span previous, Span token) {
        String text = token.source().text();
        for (int start :
                previous.end() == token.start() ? List.of(token.start(), previous.start()) : List.of(token.start())) {
            for (Spelling spelling : SPELLINGS) {
                Matcher found = spelling.begins.matcher(text).region(start, text.length());
                if (found.lookingAt()) {
                    return Optional.of(new Diagnostic(
                            Code.SYNTAX,
                            new Span(token.source(), start, found.end()),
                            spelling.message,
                            spelling.remedy));
                }
            }
        }
        return Optional.empty();
    }
}
