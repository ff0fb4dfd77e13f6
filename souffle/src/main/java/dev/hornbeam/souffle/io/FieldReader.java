package dev.hornbeam.souffle.io;

import dev.hornbeam.language.value.CTexts;
import dev.hornbeam.language.value.Floats;
import dev.hornbeam.language.value.RecordValue;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.souffle.lower.Sort;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the text of one field as a value of a sort. */
final class FieldReader {
    /** A record whose fields are still being read. */
    private record Open(List<Sort> sorts, List<Value> values, int size, char close) {}

    private static final int DIGITS_THAT_FIT = 18;

    private final String text;
    private int offset;

    private FieldReader(String text) {
        this.text = text;
    }

    /** Null if it is none. */
    static @Nullable Value read(String text, Sort sort) {
        return switch (sort.kind) {
            case SYMBOL -> Value.of(text);
            case FLOAT -> Floats.parse(text, true);
            case NUMBER, UNSIGNED ->
                isPlainNumber(text)
                        ? Value.of(Long.parseLong(text))
                        : CTexts.integer(text, sort.kind == Sort.Kind.UNSIGNED, true);
            case RECORD, ALGEBRAIC -> new FieldReader(text).whole(sort);
        };
    }

    private static boolean isPlainNumber(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                return false;
            }
        }
        return !text.isEmpty() && text.length() <= DIGITS_THAT_FIT;
    }

    /** With a stack of its own, since a list nests as deep as it is long. */
    private @Nullable Value whole(Sort sort) {
        Deque<Open> open = new ArrayDeque<>(List.of(new Open(List.of(sort), new ArrayList<>(), 1, ' ')));
        while (true) {
            Open record = open.element();
            int position =
                    record.sorts().size() - (record.size() - record.values().size());
            if (position == record.sorts().size()) {
                open.pop();
                if (open.isEmpty() || !accept(String.valueOf(record.close()))) {
                    return open.isEmpty() && text.substring(offset).isBlank()
                            ? record.values().get(0)
                            : null;
                }
                open.element()
                        .values()
                        .add(
                                record.size() == 0
                                        ? Sort.EMPTY
                                        : new RecordValue(record.values().toArray(Value[]::new)));
            } else if ((position > 0 && !accept(",")) || !begin(record.sorts().get(position), open)) {
                return null;
            }
        }
    }

    /** Adds a value to the innermost record, or opens another. Returns false if there is none of the sort here. */
    private boolean begin(Sort sort, Deque<Open> open) {
        Open outer = open.element();
        if (sort.kind == Sort.Kind.RECORD && accept("[")) {
            open.push(new Open(sort.fields, new ArrayList<>(), sort.fields.size(), ']'));
            return true;
        } else if (sort.kind == Sort.Kind.RECORD) {
            return accept("nil") && outer.values().add(Sort.NIL);
        } else if (sort.kind != Sort.Kind.ALGEBRAIC) {
            Value value = sort.kind == Sort.Kind.SYMBOL && accept("\"") ? quoted() : primitive(sort, outer.close());
            return value != null && outer.values().add(value);
        }
        String name = accept("$") ? until("(,)]").strip() : "";
        List<Sort> fields = sort.branches.get(name);
        if (fields == null || !accept("(")) {
            return fields != null && fields.isEmpty() && outer.values().add(new RecordValue(Value.of(name)));
        }
        open.push(new Open(fields, new ArrayList<>(List.of(Value.of(name))), fields.size() + 1, ')'));
        return true;
    }

    private @Nullable Value primitive(Sort sort, char close) {
        String written = until("," + close).stripLeading();
        return read(sort.kind == Sort.Kind.SYMBOL ? written : written.strip(), sort);
    }

    private @Nullable Value quoted() {
        StringBuilder value = new StringBuilder();
        for (; offset < text.length() && text.charAt(offset) != '"'; offset++) {
            offset += text.charAt(offset) == '\\' && offset + 1 < text.length() ? 1 : 0;
            value.append(text.charAt(offset));
        }
        return accept("\"") ? Value.of(value.toString()) : null;
    }

    private String until(String ends) {
        int start = offset;
        while (offset < text.length() && ends.indexOf(text.charAt(offset)) < 0) {
            offset++;
        }
        return text.substring(start, offset);
    }

    private boolean accept(String word) {
        while (offset < text.length() && Character.isWhitespace(text.charAt(offset))) {
            offset++;
        }
        boolean found = text.startsWith(word, offset);
        offset += found ? word.length() : 0;
        return found;
    }
}
