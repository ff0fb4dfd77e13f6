package dev.hornbeam.sql.statement;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.Constraint.Check;
import dev.hornbeam.storage.schema.Constraint.ForeignKey;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.TemporaryNames;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the definitions of columns and constraints into a draft. */
final class TableElements {
    private static final Set<String> CONSTRAINT_WORDS = Set.of("constraint", "primary", "unique", "foreign", "check");
    private static final Set<String> OPTION_WORDS = Set.of(
            "constraint",
            "primary",
            "unique",
            "references",
            "check",
            "not",
            "null",
            "default",
            "collate",
            "generated",
            "autoincrement",
            "auto_increment");

    private final TableDraft draft;
    private final Definitions.Style style;
    private final Writes writes;
    private final ColumnExpressions expressions;

    TableElements(TableDraft draft) {
        this.draft = draft;
        this.style = draft.style;
        this.writes = draft.writes;
        this.expressions = new ColumnExpressions(draft);
    }

    /** A column, or a constraint on the table. */
    void add(Tokens written) {
        Tokens element = style.origin() == Definitions.Origin.OWN
                ? written
                : DumpElements.respell(written, draft.name, style).orElse(null);
        if (element == null
                || draft.columns.subList(0, draft.inherited).stream()
                        .anyMatch(column -> column.isCalled(element.peek(0).name()))) {
            return;
        } else if (CONSTRAINT_WORDS.contains(element.peek(0).word())) {
            readOptions(element, List.of());
            return;
        }
        String column = element.spelling();
        Tokens type = element.until(token ->
                OPTION_WORDS.contains(token.word()) || (token.is("as") && style.origin() != Definitions.Origin.OWN));
        Map<Type, Value> values = style.origin() == Definitions.Origin.SQLITE
                ? style.values().of(draft.name, TableDefinition.folded(column), draft.columns.size())
                : Map.of();
        if (type.sql().equalsIgnoreCase("integer") && Set.of(Type.INTEGER).containsAll(values.keySet())) {
            draft.integers.add(column);
        }
        draft.columns.add(new TableColumn(
                column,
                TypeNames.read(
                        type.atEnd() && style.origin() == Definitions.Origin.OWN ? element : type,
                        style,
                        writes.session.dialect,
                        values,
                        draft.name + "." + column)));
        draft.oldPositions.add(-1);
        if (TypeNames.isSerial(type.fresh())) {
            draft.number(draft.columns.size() - 1, Sequence.Use.SERIAL, new Tokens(List.of()));
        }
        readOptions(element, List.of(column));
    }

    boolean readIdentity(Tokens options, int position) {
        boolean always = options.accept("generated", "always", "as", "identity");
        boolean found = always
                || options.accept("generated", "by", "default", "as", "identity")
                || options.accept("autoincrement")
                || options.accept("auto_increment");
        if (found) {
            draft.number(
                    position,
                    always ? Sequence.Use.ALWAYS : Sequence.Use.BY_DEFAULT,
                    options.peek(0).is("(") ? options.parenthesised() : new Tokens(List.of()));
        }
        return found;
    }

    /** Reads constraints and defaults. {@code own} is the column that they follow, or empty for a constraint on the table. */
    private void readOptions(Tokens options, List<String> own) {
        int position = draft.columns.size() - 1;
        while (!options.atEnd()) {
            String given = options.accept("constraint") ? options.spelling() : "";
            if (options.accept("primary", "key") || options.accept("unique")) {
                boolean primary = options.peek(-1).is("key");
                List<String> keyed = own.isEmpty() ? options.names() : own;
                draft.add(new Constraint.Key(
                        draft.nameOf(given, primary ? List.of() : keyed, primary ? "pkey" : "key"), keyed, primary));
            } else if (options.accept("foreign", "key") || options.peek(0).is("references")) {
                readForeignKey(options, given, own.isEmpty() ? options.names() : own);
            } else if (options.accept("check")) {
                draft.add(new Check(draft.nameOf(given, own, "check"), expressions.check(options.parenthesised())));
            } else if (!own.isEmpty() && (options.accept("not", "null") || options.accept("null"))) {
                draft.columns.set(
                        position,
                        draft.columns.get(position).withNotNull(options.peek(-2).is("not")));
            } else if (!own.isEmpty() && options.accept("default")) {
                expressions.setDefault(
                        position,
                        options.accept("null")
                                ? new Tokens(List.of())
                                : options.until(token -> OPTION_WORDS.contains(token.word())));
                options.accept("null");
            } else if (style.origin() == Definitions.Origin.OWN) {
                if (own.isEmpty() || !readIdentity(options, position)) {
                    throw new InputException(
                            Code.NOT_SUPPORTED,
                            options.place(),
                            options.peek(0).text() + " is not supported here",
                            "a column may have NOT NULL, DEFAULT, GENERATED … AS IDENTITY, PRIMARY KEY, UNIQUE, REFERENCES and CHECK");
                }
            } else if (own.isEmpty() || !readIdentity(options, position)) {
                String what = options.next().text() + " "
                        + options.until(token -> OPTION_WORDS.contains(token.word()))
                                .sql();
                style.notes()
                        .accept("left out of " + draft.name + (own.isEmpty() ? "" : "." + own.get(0)) + ": "
                                + what.strip()
                                + (what.matches("(?is)(generated always )?as .*")
                                        ? "; it is null where the script gives no value"
                                        : ""));
            }
        }
    }

    private void readForeignKey(Tokens options, String given, List<String> keyed) {
        options.expect("references");
        Span place = options.place();
        String target = writes.session
                .searchPath()
                .toChange(options.qualifiedName(), writes.transaction.declarations(), draft.name);
        if (TemporaryNames.isOne(target) != TemporaryNames.isOne(draft.name)) {
            throw new InputException(
                            Code.BAD_REQUEST,
                            place,
                            "a foreign key cannot join a temporary table with one that is not",
                            "make both temporary, or neither")
                    .inState("42P16");
        }
        List<String> targetColumns = options.peek(0).is("(") ? options.names() : List.of();
        options.accept("match", "simple");
        Constraint.OnDelete onDelete = Constraint.OnDelete.RESTRICT;
        while (options.accept("on", "delete") || options.accept("on", "update")) {
            boolean deleting = options.peek(-1).is("delete");
            if (deleting && (options.accept("cascade") || options.accept("set", "null"))) {
                onDelete = options.peek(-1).is("cascade") ? Constraint.OnDelete.CASCADE : Constraint.OnDelete.SET_NULL;
            } else if (!options.accept("restrict") && !options.accept("no", "action")) {
                if (style.origin() == Definitions.Origin.OWN) {
                    throw options.expected(
                                    deleting ? "RESTRICT, NO ACTION, CASCADE or SET NULL" : "RESTRICT or NO ACTION")
                            .inState("0A000");
                }
                style.notes()
                        .accept("left out of " + draft.name + ": ON " + (deleting ? "DELETE " : "UPDATE ")
                                + (options.accept("set") ? "SET " : "")
                                + options.next().text());
            }
        }
        if (style.origin() == Definitions.Origin.OWN) {
            // Keys are checked when a statement ends, which allows nothing that a later check would refuse.
            Stream.of("not deferrable", "deferrable", "initially deferred", "initially immediate")
                    .forEach(phrase -> options.accept(phrase.split(" ", -1)));
        }
        if (style.origin() == Definitions.Origin.SQLITE) {
            style.notes()
                    .accept("left out of " + draft.name + ": the foreign key to " + target
                            + ", which SQLite may not have enforced");
        } else {
            draft.add(new ForeignKey(draft.nameOf(given, keyed, "fkey"), keyed, target, targetColumns, onDelete));
        }
    }
}
