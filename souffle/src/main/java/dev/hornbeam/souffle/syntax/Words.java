package dev.hornbeam.souffle.syntax;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.function.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The tokens of a program, and a place among them. */
final class Words {
    enum Kind {
        NAME,
        DIRECTIVE,
        NUMERAL,
        STRING,
        SYMBOL,
        END
    }

    /** A string's text is what it stands for. */
    record Word(Kind kind, String text, Span span) {
        boolean is(String written) {
            return kind != Kind.STRING && text.equals(written);
        }
    }

    private static final int BYTES_PER_WORD = 160;
    private static final Set<String> DIRECTIVES = Set.of(
            ".decl",
            ".functor",
            ".input",
            ".output",
            ".printsize",
            ".limitsize",
            ".type",
            ".comp",
            ".init",
            ".number_type",
            ".symbol_type",
            ".override",
            ".pragma",
            ".plan",
            ".lattice",
            ".include",
            ".once");
    private static final Set<String> PAIRS = Set.of(":-", "<:", "<=", ">=", "!=", "->", "::", "@!");
    private static final Pattern NUMERAL =
            Pattern.compile("\\d+(?:\\.\\d+){3}|\\d+\\.\\d+|(?:0x\\p{XDigit}+|0b[01]+|\\d+)u?");

    private final Source source;
    private final String text;
    private final List<Word> all = new ArrayList<>();
    private int offset;
    int position;

    Words(Source source, Meter meter) {
        this.source = source;
        this.text = source.text();
        Matcher numeral = NUMERAL.matcher(text);
        for (skipLayout(); offset < text.length(); skipLayout()) {
            meter.charge(BYTES_PER_WORD);
            meter.spend(1);
            all.add(read(numeral));
        }
        int end = all.isEmpty() ? 0 : all.get(all.size() - 1).span().end();
        all.add(new Word(Kind.END, "", new Span(source, end, end)));
    }

    Word peek(int ahead) {
        return all.get(Math.min(position + ahead, all.size() - 1));
    }

    Word next() {
        Word word = peek(0);
        position++;
        return word;
    }

    boolean accept(String written) {
        boolean found = peek(0).is(written);
        position += found ? 1 : 0;
        return found;
    }

    void expect(String written) {
        if (!accept(written)) {
            throw expected(written);
        }
    }

    String take(Kind kind, String what) {
        if (peek(0).kind() != kind) {
            throw expected(what);
        }
        return next().text();
    }

    String name() {
        return take(Kind.NAME, "a name");
    }

    String qualifiedName() {
        StringBuilder name = new StringBuilder(name());
        while (peek(0).is(".") && peek(1).kind() == Kind.NAME) {
            name.append(next().text()).append(name());
        }
        return name.toString();
    }

    <T> List<T> separated(String separator, Supplier<T> item) {
        List<T> items = new ArrayList<>();
        do {
            items.add(item.get());
        } while (accept(separator));
        return items;
    }

    /** Any number of items with commas between, in brackets. */
    <T> List<T> enclosed(String open, String close, Supplier<T> item) {
        expect(open);
        skipAnnotations();
        List<T> items = peek(0).is(close) ? List.of() : separated(",", item);
        if (!accept(close)) {
            throw expected("a comma or " + close);
        }
        return items;
    }

    /** How far ahead the word is that follows the bracket there and all that it encloses. */
    int afterBrackets(int ahead) {
        int at = ahead;
        for (int depth = 0; (depth > 0 || at == ahead) && peek(at).kind() != Kind.END; at++) {
            depth += peek(at).is("(") || peek(at).is("[") ? 1 : peek(at).is(")") || peek(at).is("]") ? -1 : 0;
        }
        return at;
    }

    /** They are for tools, and change no answer. */
    void skipAnnotations() {
        while ((peek(0).is("@") || peek(0).is("@!")) && peek(1).is("[")) {
            position += afterBrackets(1);
        }
    }

    /** From that place up to here. */
    Span since(Span start) {
        return start.through(peek(-1).span());
    }

    InputException expected(String wanted) {
        Word found = peek(0);
        return new InputException(
                Code.SYNTAX,
                found.span(),
                "expected " + wanted
                        + (found.kind() == Kind.END
                                ? ", but the text ends here"
                                : ", but found " + Texts.left(found.span().text(), 40)),
                "this is read as Soufflé's syntax; docs/souffle.md says when a program is");
    }

    private void skipLayout() {
        while (offset < text.length()) {
            char next = text.charAt(offset);
            if (text.startsWith("/*", offset)) {
                int end = text.indexOf("*/", offset + 2);
                if (end < 0) {
                    throw fault(offset, "this comment is never closed by */", "close it");
                }
                offset = end + 2;
            } else if (text.startsWith("//", offset) || (next == '#' && source.hasLineMarkAt(offset))) {
                while (offset < text.length() && text.charAt(offset) != '\n' && text.charAt(offset) != '\r') {
                    offset++;
                }
            } else if (Character.isWhitespace(next) || next == '\uFEFF' || next == '\u00A0') {
                offset++;
            } else {
                return;
            }
        }
    }

    private Word read(Matcher numeral) {
        int start = offset;
        char first = text.charAt(offset);
        if (first == '"') {
            return string();
        } else if (first >= '0'
                && first <= '9'
                && numeral.region(start, text.length()).lookingAt()) {
            offset = numeral.end();
            return word(Kind.NUMERAL, start);
        } else if (isInName(first)) {
            offset = text.startsWith("choice-domain", start) ? start + "choice-domain".length() : endOfName(start);
            return word(Kind.NAME, start);
        } else if (first == '.'
                && DIRECTIVES.contains(text.substring(start, endOfName(start + 1)))
                && (endOfName(start + 1) == text.length()
                        || Character.isWhitespace(text.charAt(endOfName(start + 1))))) {
            offset = endOfName(start + 1);
            return word(Kind.DIRECTIVE, start);
        }
        offset += start + 1 < text.length() && PAIRS.contains(text.substring(start, start + 2))
                ? 2
                : Character.charCount(text.codePointAt(start));
        return word(Kind.SYMBOL, start);
    }

    private int endOfName(int start) {
        int end = start;
        while (end < text.length() && isInName(text.charAt(end))) {
            end++;
        }
        return end;
    }

    private static boolean isInName(char character) {
        return character == '_' || character == '?' || (character < 128 && Character.isLetterOrDigit(character));
    }

    /** A backslash before any other character stays, as it did in the releases that older programs were written for. */
    private Word string() {
        int start = offset++;
        StringBuilder value = new StringBuilder();
        while (offset < text.length()) {
            char next = text.charAt(offset++);
            int escape = next == '\\' && offset < text.length() ? "\"'\\abfnrtv".indexOf(text.charAt(offset)) : -1;
            if (next == '"') {
                return new Word(Kind.STRING, value.toString(), new Span(source, start, offset));
            }
            value.append(escape < 0 ? next : "\"'\\\007\b\f\n\r\t\013".charAt(escape));
            offset += escape < 0 ? 0 : 1;
        }
        throw fault(start, "this text has no closing \"", "close it");
    }

    private Word word(Kind kind, int start) {
        return new Word(kind, text.substring(start, offset), new Span(source, start, offset));
    }

    private InputException fault(int start, String message, String remedy) {
        return new InputException(Code.SYNTAX, new Span(source, start, start + 1), message, remedy);
    }
}
