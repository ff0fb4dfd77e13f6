package dev.hornbeam.sql.statement;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.catalog.DeclaredIndex;
import dev.hornbeam.sql.catalog.QuotedNames;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Carries out CREATE INDEX and DROP INDEX. Indexes are made when a query needs them, so only UNIQUE changes what happens. */
record IndexDefinitions(Writes writes, Definitions tables) {
    private static final int LONGEST_GIVEN_NAME = 63;

    void create(Tokens statement) {
        Structure structure = writes.transaction.declarations();
        boolean unique = statement.accept("unique");
        statement.expect("index");
        statement.accept("concurrently");
        boolean ifMissing = statement.accept("if", "not", "exists");
        String given = statement.peek(0).is("on") ? "" : statement.spelling();
        statement.expect("on");
        statement.accept("only");
        TableDefinition table = writes.transaction.definition(writes.nameIn(statement));
        if (statement.accept("using")) {
            statement.name();
        }
        List<String> items =
                statement.parenthesised().split().stream().map(Tokens::sql).toList();
        List<String> columns = items.stream()
                .flatMap(item -> DeclaredIndex.columnOf(item).stream())
                .map(column -> table.columnNames().get(table.position(column)))
                .toList();
        if (statement.accept("include")) {
            table.positions(statement.names());
        }
        if (unique && (statement.peek(0).is("where") || columns.size() < items.size())) {
            throw Failures.unsupported("a unique index on an expression, or on some of the rows")
                    .at(statement.place());
        }
        if (!statement.accept("where")) {
            statement.expectEnd();
        }
        String name = given.isEmpty()
                ? Texts.left(
                                QuotedNames.of(table.name(), structure) + "_" + String.join("_", columns),
                                LONGEST_GIVEN_NAME)
                        + "_idx"
                : given;
        DeclaredIndex index = new DeclaredIndex(
                Schemas.exact(List.of(Schemas.schemaOf(table.name(), structure), name)),
                table.name(),
                unique,
                items,
                statement.sql());
        boolean exists = DeclaredIndex.all(structure).stream()
                .anyMatch(other -> other.name().equals(index.name()));
        if (exists && ifMissing) {
            return;
        } else if (exists && !given.isEmpty() && isStrict()) {
            throw new InputException(
                    Code.ALREADY_EXISTS,
                    "there is already an index called " + name,
                    "drop it first, or choose another name");
        }
        if (unique) {
            tables.addConstraint(table, new Constraint.Key(name, columns, false));
        }
        index.store(writes.transaction);
        QuotedNames.keep(index.name(), name, writes.transaction);
    }

    void drop(Tokens item, boolean ifPresent) {
        Structure structure = writes.transaction.declarations();
        List<String> parts = item.qualifiedName();
        Map<String, DeclaredIndex> all =
                DeclaredIndex.all(structure).stream().collect(Collectors.toMap(DeclaredIndex::name, index -> index));
        DeclaredIndex index = all.get(writes.session.searchPath().find(parts, all::containsKey));
        if (index != null) {
            index.drop(writes.transaction);
        } else if (isStrict() && !ifPresent) {
            throw new InputException(
                    Code.NOT_FOUND,
                    "there is no index called " + String.join(".", parts),
                    Spelling.suggest(parts.get(parts.size() - 1), all.keySet(), "write IF EXISTS"));
        }
        // A unique index from an earlier release is stored only as its key.
        (index != null
                        ? Set.of(index.table())
                        : isStrict() ? Set.<String>of() : structure.tables().keySet())
                .forEach(table -> tables.dropConstraints(
                        table,
                        constraint -> constraint instanceof Constraint.Key key
                                && !key.primary()
                                && key.name().equalsIgnoreCase(parts.get(parts.size() - 1))));
    }

    /** Hornbeam's own dialect has always let an index be made twice, and be dropped though it is not there. */
    private boolean isStrict() {
        return writes.session.dialect == Dialect.POSTGRESQL;
    }
}
