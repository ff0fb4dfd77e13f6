package dev.hornbeam.sql.text;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Times;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.text.SqlToken.Kind;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the expressions that need no planning, so that a plain INSERT never waits for the parser. */
public final class Literals {
    private static final Pattern UNICODE_ESCAPE = Pattern.compile("\\\\(?:u([0-9a-fA-F]{4})|\\\\)");

    private Literals() {}

    /** Empty if the expression is anything more than a value. */
    public static Optional<Value> of(Tokens expression, List<Value> parameters) {
        Tokens tokens = expression.fresh();
        return read(tokens, parameters).filter(unused -> tokens.atEnd());
    }

    private static Optional<Value> read(Tokens tokens, List<Value> parameters) {
        SqlToken token = tokens.next();
        if (token.parameter() >= 0) {
            if (token.parameter() >= parameters.size()) {
                throw new InputException(
                        Code.MISSING_PARAMETER, token.span(), "this ? has no value", "write the value in its place");
            }
            return Optional.of(parameters.get(token.parameter()));
        } else if (token.kind() == Kind.TEXT) {
            return Optional.of(Value.of(token.unquoted()));
        } else if (token.kind() == Kind.NUMBER
                || (token.is("-") && tokens.peek(0).kind() == Kind.NUMBER)) {
            return number(token.is("-") ? "-" + tokens.next().text() : token.text());
        }
        boolean textFollows = tokens.peek(0).kind() == Kind.TEXT;
        return switch (token.word()) {
            case "null" -> Optional.of(Value.NULL);
            case "true", "false" -> Optional.of(new Value.Bool(token.is("true")));
            case "date" -> textFollows ? Times.date(tokens.next().unquoted()) : Optional.empty();
            case "timestamp" -> textFollows ? Times.timestamp(tokens.next().unquoted()) : Optional.empty();
            case "x" -> textFollows ? Optional.of(Value.of("\\x" + tokens.next().unquoted())) : Optional.empty();
            case "replace", "char", "unistr" ->
                tokens.peek(0).is("(")
                        ? escapedText(token.word(), tokens.parenthesised(), parameters)
                        : Optional.empty();
            default -> Optional.empty();
        };
    }

    private static Optional<Value> number(String digits) {
        try {
            return Optional.of(digits)
                    .filter(text -> text.length() <= Value.MAX_DIGITS)
                    .map(BigDecimal::new)
                    .filter(Value::fits)
                    .map(Value.Decimal::new)
                    .map(number -> digits.contains(".") ? number : number.canonical());
        } catch (NumberFormatException hugeExponent) {
            return Optional.empty();
        }
    }

    /** The calls with which an SQLite dump writes a text that has line breaks. */
    private static Optional<Value> escapedText(String function, Tokens arguments, List<Value> parameters) {
        List<Optional<Value>> values = arguments.split().stream()
                .map(argument -> of(argument, parameters))
                .toList();
        if (values.stream().anyMatch(value -> value.isEmpty() || value.get().isNull())
                || values.size() != (function.equals("replace") ? 3 : 1)) {
            return Optional.empty();
        }
        List<String> texts =
                values.stream().map(value -> value.orElseThrow().toString()).toList();
        return Optional.ofNullable(
                        switch (function) {
                            case "replace" ->
                                texts.get(1).isEmpty()
                                        ? texts.get(0)
                                        : texts.get(0).replace(texts.get(1), texts.get(2));
                            case "char" ->
                                texts.get(0).matches("[0-9]{1,4}")
                                        ? Character.toString(Integer.parseInt(texts.get(0)))
                                        : null;
                            default ->
                                UNICODE_ESCAPE
                                        .matcher(texts.get(0))
                                        .replaceAll(escape -> Matcher.quoteReplacement(
                                                escape.group(1) == null
                                                        ? "\\"
                                                        : Character.toString(Integer.parseInt(escape.group(1), 16))));
                        })
                .map(Value::of);
    }
}
