package dev.hornbeam.storage.store;

import java.util.regex.Pattern;

/**
 * The names of what a session has made for itself. They begin with a schema of that session's own, and a snapshot or a transaction
 * shows them only to someone who asks for that schema. So no route can forget to hide them.
 */
public final class TemporaryNames {
    /** With a session's number after it, the schema of that session. By itself, it asks for those of all sessions. */
    public static final String ALL_SCHEMAS = "pg_temp_";

    private static final Pattern SCHEMA = Pattern.compile(ALL_SCHEMAS + "[0-9]+\\.");

    private TemporaryNames() {}

    public static boolean isOne(String name) {
        return name.startsWith(ALL_SCHEMAS) && SCHEMA.matcher(name).lookingAt();
    }

    public static String withoutSchema(String name) {
        return name.substring(name.indexOf('.') + 1);
    }

    /** {@code schema} is empty for someone who has none. */
    static boolean isShown(String name, String schema) {
        return !isOne(name) || schema.equals(ALL_SCHEMAS) || name.startsWith(schema + ".");
    }
}
