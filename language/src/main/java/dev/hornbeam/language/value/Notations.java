package dev.hornbeam.language.value;

import java.util.Set;
import java.util.regex.Pattern;

/** Values as they are written in a program. */
public final class Notations {
    private static final Pattern BARE_NAME = Pattern.compile("[a-z][A-Za-z0-9_]*");
    private static final Set<String> RESERVED = Set.of("true", "false", "null", "not", "is", "mod", "fail");

    private Notations() {}

    public static String of(Value value) {
        return switch (value.type()) {
            case TEXT -> ofText(value.toString());
            case DATE, TIMESTAMP -> value.type().id() + "(\"" + value + "\")";
            case DECIMAL -> value.toString().contains(".") ? value.toString() : value + ".0";
            case INTEGER, BOOLEAN, RECORD, ANY -> value.toString();
        };
    }

    /** A name or a text, in quotes where it needs them. */
    public static String ofText(String text) {
        if (BARE_NAME.matcher(text).matches() && !RESERVED.contains(text)) {
            return text;
        }
        return "'"
                + text.replace("\\", "\\\\")
                        .replace("'", "''")
                        .replace("\n", "\\n")
                        .replace("\r", "\\r") + "'";
    }
}
