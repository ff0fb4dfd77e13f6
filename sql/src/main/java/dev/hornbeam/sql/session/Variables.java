package dev.hornbeam.sql.session;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.function.Texts;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The values of a session's settings. As in PostgreSQL, a rollback takes back what was set since its transaction or savepoint began. */
public final class Variables {
    private static final int MOST_VALUES = 1000;
    private static final int LONGEST_VALUE = 1 << 16;

    /** {@code local} lasts until the transaction ends. Neither map is ever changed. */
    private record State(Map<String, String> lasting, Map<String, String> local) {}

    private record Savepoint(String name, State state) {}

    private final Map<String, String> defaults = new HashMap<>();
    private final Deque<Savepoint> savepoints = new ArrayDeque<>();
    private State state = new State(Map.of(), Map.of());
    private State committed = state;
    private int version;

    public String get(String name) {
        return find(name).orElseThrow(() -> Setting.unknown(name));
    }

    public Optional<String> find(String name) {
        String key = Texts.lower(name);
        String value = state.local.getOrDefault(key, state.lasting.getOrDefault(key, defaults.get(key)));
        return value != null
                ? Optional.of(value)
                : isOfTransaction(key)
                        ? find(Setting.DEFAULT + key)
                        : key.contains(".")
                                ? Optional.empty()
                                : Setting.find(key).map(Setting::initial);
    }

    /** The name in its usual letter case. */
    public static String spelling(String name) {
        return Setting.find(name).map(Setting::name).orElse(name);
    }

    public boolean isOn(String name) {
        return get(name).equals("on");
    }

    /** Zero for none. */
    public Duration duration(String name) {
        String value = get(name);
        return value.equals("0") ? Duration.ZERO : Setting.duration(value);
    }

    /** A null goes back to the default. */
    public void set(String name, @Nullable String value, boolean isLocal) {
        String key = Texts.lower(name);
        Setting setting = Setting.find(key).orElseThrow(() -> Setting.unknown(name));
        String usual = value == null ? defaults.getOrDefault(key, setting.initial()) : checked(setting, value);
        change(
                isLocal || isOfTransaction(key)
                        ? new State(state.lasting, with(state.local, key, usual))
                        : new State(with(state.lasting, key, usual), with(state.local, key, null)));
    }

    /** Sets the value that RESET goes back to, as a client does when it connects. No rollback touches it. */
    public void setDefault(String name, String value) {
        String key = Texts.lower(name);
        defaults.put(key, checked(Setting.find(key).orElseThrow(() -> Setting.unknown(name)), value));
        committed = new State(with(committed.lasting, key, null), committed.local);
        change(new State(with(state.lasting, key, null), state.local));
    }

    public void resetAll() {
        change(new State(Map.of(), state.local));
    }

    /** Whether anything is set that outlasts the transaction. */
    public boolean hasAny() {
        return !state.lasting.isEmpty();
    }

    /** It differs whenever a value may. */
    public int version() {
        return version;
    }

    public void savepoint(String name) {
        savepoints.push(new Savepoint(name, state));
    }

    public void release(String name) {
        dropAfter(name);
        savepoints.pop();
    }

    public void rollbackTo(String name) {
        change(dropAfter(name).state);
    }

    void endTransaction(boolean commits) {
        savepoints.clear();
        if (!state.equals(committed)) {
            committed = commits ? new State(state.lasting, Map.of()) : committed;
            change(committed);
        }
    }

    private Savepoint dropAfter(String name) {
        while (!savepoints.element().name.equals(name)) {
            savepoints.pop();
        }
        return savepoints.element();
    }

    private void change(State next) {
        state = next;
        version++;
    }

    private String checked(Setting setting, String value) {
        if (setting.name().length() + value.length() > LONGEST_VALUE
                || state.lasting.size() + state.local.size() > MOST_VALUES) {
            throw new LimitException(
                    Code.INPUT_LIMIT,
                    null,
                    "a session holds at most " + MOST_VALUES + " settings, of " + LONGEST_VALUE + " characters each",
                    "keep such data in a table");
        }
        return setting.checked(value);
    }

    private static boolean isOfTransaction(String key) {
        return key.equals(Setting.ISOLATION) || key.equals(Setting.READ_ONLY);
    }

    private static Map<String, String> with(Map<String, String> values, String key, @Nullable String value) {
        Map<String, String> changed = new HashMap<>(values);
        changed.compute(key, (unused, old) -> value);
        return changed;
    }
}
