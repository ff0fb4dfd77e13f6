package dev.hornbeam.sql.catalog;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gives numbers that no transaction gets again, even if the one that drew them rolls back. {@code counter} names its place in storage. */
public record Sequence(String name, String counter, Use use, long start, long step) {
    private static final String KIND = "sequence";
    private static final Pattern DRAWN = Pattern.compile("(?s)nextval\\('\"(.*)\"'\\)");

    /** All but a free one belong to a column, and go with it. */
    public enum Use {
        FREE,
        SERIAL,
        BY_DEFAULT,
        ALWAYS
    }

    public static Sequence fresh(String name, Use use, long start, long step) {
        if (step == 0) {
            throw Failures.badValue("the step of a sequence cannot be zero");
        }
        return new Sequence(name, UUID.randomUUID().toString(), use, start, step);
    }

    public static Optional<Sequence> find(String name, Structure structure) {
        return Optional.ofNullable(structure.objects(KIND).get(name))
                .map(text -> Texts.split(text, " "))
                .map(words -> new Sequence(
                        name,
                        words.get(0),
                        Use.valueOf(words.get(1)),
                        Long.parseLong(words.get(2)),
                        Long.parseLong(words.get(3))));
    }

    public static Sequence named(String name, Structure structure) {
        return find(name, structure)
                .orElseThrow(() -> new InputException(
                                Code.NOT_FOUND,
                                "there is no sequence called " + name,
                                Spelling.suggest(name, structure.objects(KIND).keySet(), "create it first"))
                        .inState("42P01"));
    }

    public static List<Sequence> all(Structure structure) {
        return structure.objects(KIND).keySet().stream()
                .map(name -> named(name, structure))
                .toList();
    }

    /** The sequence that was made for a column. */
    public static Optional<Sequence> of(TableColumn column, Structure structure) {
        Matcher drawn = DRAWN.matcher(StoredExpression.defaultOf(column).sql());
        return drawn.matches()
                ? find(drawn.group(1).replace("''", "'").replace("\"\"", "\""), structure)
                : Optional.empty();
    }

    public static void requireWritable(TableColumn column, Structure structure) {
        if (of(column, structure)
                .filter(sequence -> sequence.use() == Use.ALWAYS)
                .isPresent()) {
            throw new InputException(
                            Code.SQL_ERROR,
                            "column " + column.name() + " is GENERATED ALWAYS, and cannot be given a value",
                            "write DEFAULT, or insert with OVERRIDING SYSTEM VALUE")
                    .inState("428C9");
        }
    }

    /** The default of a column that draws from it. */
    public String defaultSql() {
        return "nextval('" + SqlToken.quote(name).replace("'", "''") + "')";
    }

    /** A column's default as PostgreSQL shows it, by which tools know a serial. */
    public static String shownDefault(TableColumn column, Structure structure) {
        return of(column, structure)
                .map(sequence -> "nextval('"
                        + Schemas.qualified(sequence.name, structure)
                                .replaceFirst("^public\\.", "")
                                .replace("'", "''") + "'::regclass)")
                .orElse(StoredExpression.defaultOf(column).sql());
    }

    public long least() {
        return step > 0 ? Math.min(1, start) : Long.MIN_VALUE;
    }

    public long greatest() {
        return step > 0 ? Long.MAX_VALUE : Math.max(-1, start);
    }

    public void create(Transaction transaction) {
        create(transaction, start);
    }

    private void create(Transaction transaction, long next) {
        transaction.setObject(KIND, name, Optional.of(counter + " " + use + " " + start + " " + step));
        transaction.setObject(Structure.COUNTER, counter, Optional.of(Long.toString(next)));
    }

    public void drop(Transaction transaction) {
        QuotedNames.forget(name, transaction);
        transaction.setObject(KIND, name, Optional.empty());
        transaction.setObject(Structure.COUNTER, counter, Optional.empty());
    }

    public long next(Transaction transaction) {
        try {
            return transaction.advance(counter, next -> Math.addExact(next, step));
        } catch (ArithmeticException exhausted) {
            throw Failures.overflow("the sequence " + name);
        }
    }

    public void restart(Transaction transaction, long next) {
        transaction.advance(counter, unused -> next);
    }

    /** Unlike {@link #restart}, this is undone if the transaction rolls back. */
    public void startAgain(Transaction transaction, long next) {
        transaction.setObject(Structure.COUNTER, counter, Optional.empty());
        fresh(name, use, start, step).create(transaction, next);
    }

    /** Whether a column's default names the sequence. */
    public static boolean isDrawnBy(TableColumn column, String name, Structure structure) {
        Matcher drawn =
                Pattern.compile("(?i)nextval\\s*\\(\\s*'((?:[^']|'')+)'").matcher(column.defaultSql());
        return drawn.find()
                && SearchPath.DEFAULT
                        .toChange(drawn.group(1).replace("''", "'"), structure)
                        .equals(name);
    }
}
