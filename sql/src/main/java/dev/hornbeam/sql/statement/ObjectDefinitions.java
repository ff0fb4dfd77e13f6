package dev.hornbeam.sql.statement;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.catalog.Comments;
import dev.hornbeam.sql.catalog.Listed;
import dev.hornbeam.sql.catalog.QuotedNames;
import dev.hornbeam.sql.catalog.Reshaping;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.catalog.View;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Carries out CREATE, ALTER and DROP for views, schemas and sequences. */
final class ObjectDefinitions {
    private final Writes writes;
    private final Transaction transaction;

    ObjectDefinitions(Writes writes) {
        this.writes = writes;
        this.transaction = writes.transaction;
    }

    /** False if the statement is about something else. */
    boolean create(Tokens statement, boolean orReplace) {
        boolean recursive = statement.accept("recursive", "view");
        if (recursive || statement.accept("view")) {
            createView(statement, orReplace, recursive);
        } else if (statement.accept("schema")) {
            createSchema(statement);
        } else if (statement.accept("sequence")) {
            boolean ifMissing = statement.accept("if", "not", "exists");
            String spelling = statement.peekSpelling();
            String name = writes.newNameIn(statement);
            if (isNew(
                    "sequence",
                    name,
                    Sequence.find(name, transaction.declarations()).isPresent(),
                    ifMissing)) {
                sequence(name, Sequence.Use.FREE, statement).create(transaction);
                QuotedNames.keep(name, spelling, transaction);
            }
        } else {
            return false;
        }
        return true;
    }

    private static boolean isNew(String kind, String name, boolean exists, boolean ifMissing) {
        if (exists && !ifMissing) {
            throw new InputException(
                            Code.ALREADY_EXISTS,
                            "there is already a " + kind + " called " + name,
                            "drop it first, or choose another name")
                    .inState(kind.equals("schema") ? "42P06" : "42P07");
        }
        return !exists;
    }

    private void createView(Tokens statement, boolean orReplace, boolean recursive) {
        boolean ifMissing = statement.accept("if", "not", "exists");
        String spelling = statement.peekSpelling();
        String name = writes.newNameIn(statement);
        List<String> columns = statement.peek(0).is("(") ? statement.spellings() : List.of();
        statement.expect("as");
        String own = SqlToken.quote(Schemas.inSchema(name, transaction.declarations()));
        Tokens query = !recursive
                ? new Tokens(statement.rest())
                : Tokens.stored(
                        "the view " + name,
                        "WITH RECURSIVE " + own
                                + columns.stream().map(SqlToken::quote).collect(joining(", ", "(", ")")) + " AS ("
                                + statement.sql() + ") SELECT * FROM " + own);
        if (orReplace
                || isNew(
                        "view",
                        name,
                        View.find(name, transaction.declarations()).isPresent(),
                        ifMissing)) {
            Views.define(name, columns, query, writes).store(transaction);
            QuotedNames.keep(name, spelling, transaction);
        }
    }

    private void createSchema(Tokens statement) {
        boolean ifMissing = statement.accept("if", "not", "exists");
        String spelling = statement.spelling();
        String name = TableDefinition.folded(spelling);
        statement.expectEnd();
        if (name.contains(".") || name.equals("information_schema") || name.startsWith("pg_")) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "a schema cannot be called " + name,
                    "choose a name that has no dot, and is not one of the system's");
        } else if (isNew(
                "schema", name, Schemas.schemas(transaction.declarations()).contains(name), ifMissing)) {
            Schemas.create(name, transaction);
            QuotedNames.keepOfSchema(spelling, transaction);
        }
    }

    /** Reads the options of CREATE SEQUENCE, or of an identity column. */
    static Sequence sequence(String name, Sequence.Use use, Tokens options) {
        Long start = null;
        Long least = null;
        long step = 1;
        while (!options.atEnd()) {
            if (options.accept("start", "with") || options.accept("start")) {
                start = integer(options);
            } else if (options.accept("increment", "by") || options.accept("increment")) {
                step = integer(options);
            } else if (options.accept("minvalue")) {
                least = integer(options);
            } else if (options.accept("sequence", "name")) {
                options.qualifiedName();
            } else if (options.accept("cache") || options.accept("as")) {
                options.next();
            } else if (!options.accept("no", "minvalue")
                    && !options.accept("no", "maxvalue")
                    && !options.accept("no", "cycle")
                    && !options.accept(",")) {
                throw Failures.unsupported(options.peek(0).text() + " in a sequence")
                        .at(options.place());
            }
        }
        if (least != null && (step < 0 || (start != null && start < least))) {
            throw Failures.unsupported("a MINVALUE that the sequence could reach");
        }
        return Sequence.fresh(name, use, start != null ? start : least != null ? least : Long.signum(step), step);
    }

    static long integer(Tokens options) {
        String sign = options.accept("-") ? "-" : "";
        if (!options.peek(0).text().matches("[0-9]{1,18}")) {
            throw options.expected("an integer");
        }
        return Long.parseLong(sign + options.next().text());
    }

    void comment(Tokens statement) {
        String kind = statement.next().word();
        if (!kind.matches("table|view|sequence|column")) {
            throw Failures.unsupported("a comment on anything but a table, a view, a sequence or a column");
        }
        List<String> parts = statement.qualifiedName();
        boolean onColumn = kind.equals("column") && parts.size() > 1;
        String name = writes.session
                .searchPath()
                .toChange(parts.subList(0, parts.size() - (onColumn ? 1 : 0)), transaction.declarations());
        String column = onColumn ? parts.get(parts.size() - 1) : Comments.WHOLE;
        boolean exists = kind.equals("sequence")
                ? Sequence.find(name, transaction.declarations()).isPresent()
                : Listed.all(writes.rules()).stream()
                        .anyMatch(relation -> relation.name().equals(name)
                                && (!onColumn || relation.columns().stream().anyMatch(each -> each.isCalled(column))));
        if (!exists) {
            throw new InputException(
                    onColumn ? Code.UNKNOWN_COLUMN : Code.UNKNOWN_TABLE,
                    "there is no " + kind + " called " + String.join(".", parts),
                    "check its spelling");
        }
        statement.expect("is");
        if (!statement.peek(0).is("null") && statement.peek(0).kind() != SqlToken.Kind.TEXT) {
            throw statement.expected("a text or NULL");
        }
        Comments.set(
                name, column, statement.accept("null") ? "" : statement.next().unquoted(), transaction);
        statement.expectEnd();
    }

    void alterSequence(Tokens statement) {
        Sequence sequence = Sequence.named(writes.nameIn(statement), transaction.declarations());
        statement.expect("restart");
        restart(sequence, statement, transaction);
    }

    /** Reads what follows RESTART. */
    static void restart(Sequence sequence, Tokens rest, Transaction transaction) {
        rest.accept("with");
        sequence.startAgain(transaction, rest.atEnd() ? sequence.start() : integer(rest));
        rest.expectEnd();
    }

    /** Drops one thing of a kind, and with {@code cascade} what depends on it. */
    void drop(String kind, Tokens item, boolean ifPresent, boolean cascade) {
        Structure before = transaction.declarations();
        String name = kind.equals("schema") ? item.name() : writes.nameIn(item);
        boolean exists = switch (kind) {
            case "table" -> transaction.find(name).isPresent();
            case "schema" -> Schemas.schemas(before).contains(name);
            default -> before.objects(kind).containsKey(name);
        };
        if (!exists
                && !ifPresent
                && kind.equals("table")
                && View.find(name, before).isPresent()) {
            throw new InputException(Code.UNKNOWN_TABLE, name + " is a view, and not a table", "write DROP VIEW");
        } else if (!exists && !ifPresent && !kind.equals("table")) {
            throw new InputException(
                            Code.NOT_FOUND,
                            "there is no " + kind + " called " + name,
                            Spelling.suggest(name, before.objects(kind).keySet(), "write IF EXISTS"))
                    .inState(kind.equals("schema") ? "3F000" : "42P01");
        } else if (exists || !ifPresent) {
            switch (kind) {
                case "table" -> dropTable(name, cascade);
                case "schema" -> dropSchema(name, cascade);
                case "view" -> View.drop(name, transaction);
                default -> dropSequence(Sequence.named(name, before));
            }
            if (!kind.equals("schema")) {
                Reshaping.dropping(name).applyTo(transaction);
            }
        }
        // A view that reads a broken one is broken too, so one look finds all.
        StoredRules after = cascade ? writes.rules() : null;
        View.all(transaction.declarations()).stream()
                .filter(view -> after != null && Views.fault(view, after).isPresent())
                .forEach(view -> View.drop(view.name(), transaction));
    }

    private void dropTable(String name, boolean cascade) {
        Definitions tables = new Definitions(writes, Definitions.Style.OWN);
        writes.referringTo(name).stream()
                .filter(other -> cascade && !other.equals(name))
                .forEach(other -> tables.dropForeignKeys(other, name));
        tables.dropSequencesOf(transaction.definition(name), List.of());
        transaction.drop(name);
        TemporaryTables.unmark(name, transaction);
    }

    private void dropSequence(Sequence sequence) {
        for (Structure.Layout table : transaction.declarations().tables().values()) {
            for (TableColumn column : table.definition().columns()) {
                if (Sequence.isDrawnBy(column, sequence.name(), transaction.declarations())) {
                    throw new InputException(
                            Code.BREAKS_RULE,
                            "column " + column.name() + " of "
                                    + table.definition().name() + " draws from " + sequence.name(),
                            "drop its default first");
                }
            }
        }
        sequence.drop(transaction);
    }

    private void dropSchema(String name, boolean cascade) {
        Structure before = transaction.declarations();
        Function<Collection<String>, List<String>> inside = names -> names.stream()
                .filter(each -> Schemas.schemaOf(each, before).equals(name))
                .toList();
        List<String> tables = inside.apply(before.tables().keySet());
        List<String> views = inside.apply(View.namesIn(before));
        List<String> sequences =
                inside.apply(Sequence.all(before).stream().map(Sequence::name).toList());
        if (!cascade && !(tables.isEmpty() && views.isEmpty() && sequences.isEmpty())) {
            throw new InputException(
                    Code.BREAKS_RULE, "the schema " + name + " is not empty", "drop what it holds, or add CASCADE");
        }
        tables.forEach(table -> dropTable(table, true));
        Stream.of(tables, views, sequences)
                .flatMap(List::stream)
                .forEach(each -> Reshaping.dropping(each).applyTo(transaction));
        views.forEach(view -> View.drop(view, transaction));
        sequences.forEach(
                sequence -> Sequence.find(sequence, transaction.declarations()).ifPresent(this::dropSequence));
        Schemas.drop(name, transaction);
    }
}
