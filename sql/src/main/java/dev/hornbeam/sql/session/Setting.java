package dev.hornbeam.sql.session;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Texts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One thing that SET and SHOW name. It takes only the values for which Hornbeam does what PostgreSQL would. */
public record Setting(String name, String initial, boolean isReported, Reader reader) {
    public static final String ISOLATION = "transaction_isolation";
    public static final String READ_ONLY = "transaction_read_only";
    /** Before the name of a transaction's setting, gives that of its default. */
    public static final String DEFAULT = "default_";
    /** The release of PostgreSQL whose SQL, catalog and protocol Hornbeam follows. */
    public static final String VERSION = "15.0 (Hornbeam)";

    private static final Pattern DURATION = Pattern.compile("([0-9]{1,9}) *(ms|s|min|h|)");
    private static final Map<String, Long> MILLISECONDS =
            Map.of("", 1L, "ms", 1L, "s", 1000L, "min", 60_000L, "h", 3_600_000L);
    private static final Map<String, Setting> ALL = all();

    /** Gives the usual spelling of a value, or null for one that cannot be had. */
    interface Reader {
        @Nullable
        String read(String value);
    }

    public static Collection<Setting> known() {
        return ALL.values();
    }

    /** A name with a dot in it is the application's own, and holds anything. */
    static Optional<Setting> find(String name) {
        String key = Texts.lower(name);
        return key.contains(".")
                ? Optional.of(new Setting(key, "", false, value -> value))
                : Optional.ofNullable(ALL.get(key));
    }

    static InputException unknown(String name) {
        return new InputException(
                Code.NOT_FOUND,
                "there is no setting called " + name,
                Spelling.suggest(name, ALL.keySet(), "SHOW ALL lists those there are"));
    }

    String checked(String value) {
        String usual = reader.read(value);
        if (usual == null) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    name + " cannot be " + Texts.left(value, 60),
                    "leave it as " + initial + "; docs/postgresql.md lists the settings");
        }
        return usual;
    }

    static Duration duration(String value) {
        Matcher parts = DURATION.matcher(value);
        return parts.matches()
                ? Duration.ofMillis(Long.parseLong(parts.group(1)) * requireNonNull(MILLISECONDS.get(parts.group(2))))
                : Duration.ZERO;
    }

    private static Map<String, Setting> all() {
        Reader any = value -> value;
        Reader truth =
                value -> value.matches("(?i)on|true|yes|1") ? "on" : value.matches("(?i)off|false|no|0") ? "off" : null;
        Reader isolation = oneOf("read uncommitted|read committed|repeatable read|serializable");
        Reader duration = value ->
                !DURATION.matcher(value).matches() ? null : value.matches("[1-9][0-9]*") ? value + "ms" : value;
        List<Setting> settings = new ArrayList<>(List.of(
                new Setting("application_name", "", true, value -> Texts.left(value, 63)),
                new Setting(
                        "client_encoding",
                        "UTF8",
                        true,
                        value -> value.matches("(?i)'?(utf-?8|unicode)'?")
                                ? "UTF8"
                                : value.equalsIgnoreCase("sql_ascii") ? "SQL_ASCII" : null),
                new Setting("client_min_messages", "notice", false, oneOf("debug[1-5]?|log|info|notice|warning|error")),
                new Setting(DEFAULT + ISOLATION, "read committed", false, isolation),
                new Setting(DEFAULT + READ_ONLY, "off", true, truth),
                new Setting(ISOLATION, "read committed", false, isolation),
                new Setting(READ_ONLY, "off", false, truth),
                new Setting("extra_float_digits", "1", false, oneOf("[1-3]")),
                new Setting("idle_in_transaction_session_timeout", "0", false, duration),
                new Setting("lock_timeout", "0", false, duration),
                new Setting("search_path", "\"$user\", public", true, value -> {
                    SessionContext.schemasIn(value);
                    return value;
                }),
                new Setting("statement_timeout", "0", false, duration),
                fixed("DateStyle", "ISO, MDY", true, "iso(, *(mdy|us))?"),
                fixed("IntervalStyle", "postgres", true, ""),
                fixed("TimeZone", "UTC", true, "(etc/)?(utc|gmt|uct|zulu|z)|(utc|gmt)?[-+]?00?(:00)?|local"),
                fixed("in_hot_standby", "off", true, ""),
                fixed("integer_datetimes", "on", true, ""),
                fixed("is_superuser", "off", true, ""),
                fixed("server_encoding", "UTF8", true, ""),
                fixed("server_version", VERSION, true, ""),
                fixed("standard_conforming_strings", "on", true, "true"),
                fixed("bytea_output", "hex", false, ""),
                fixed("default_table_access_method", "heap", false, ""),
                fixed("default_tablespace", "", false, ""),
                fixed("lc_collate", "C.UTF-8", false, ""),
                fixed("lc_ctype", "C.UTF-8", false, ""),
                fixed("max_identifier_length", "128", false, ""),
                fixed("max_index_keys", "32", false, ""),
                fixed("server_version_num", "150000", false, "")));
        // These tune PostgreSQL, and change no answer.
        Map.of(
                        "jit",
                        "off",
                        "work_mem",
                        "4MB",
                        "synchronous_commit",
                        "on",
                        "enable_seqscan",
                        "on",
                        "escape_string_warning",
                        "on",
                        "check_function_bodies",
                        "on",
                        "row_security",
                        "on",
                        "xmloption",
                        "content",
                        "client_connection_check_interval",
                        "0")
                .forEach((name, initial) -> settings.add(new Setting(name, initial, false, any)));
        return settings.stream()
                .collect(Collectors.toMap(
                        setting -> Texts.lower(setting.name),
                        setting -> setting,
                        (first, second) -> first,
                        TreeMap::new));
    }

    private static Reader oneOf(String pattern) {
        return value -> Texts.lower(value).matches(pattern) ? Texts.lower(value) : null;
    }

    private static Setting fixed(String name, String only, boolean isReported, String otherSpellings) {
        return new Setting(
                name,
                only,
                isReported,
                value -> value.equalsIgnoreCase(only) || (!value.isEmpty() && value.matches("(?i)" + otherSpellings))
                        ? only
                        : null);
    }
}
