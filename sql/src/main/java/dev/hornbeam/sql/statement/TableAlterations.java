package dev.hornbeam.sql.statement;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.catalog.Reshaping;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.catalog.StoredExpression;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.Constraint.Check;
import dev.hornbeam.storage.schema.Constraint.ForeignKey;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Applies the actions of an ALTER TABLE to a draft. */
final class TableAlterations {
    private final TableDraft draft;
    private final Definitions.Style style;
    private final Writes writes;
    private final TableElements elements;

    TableAlterations(TableDraft draft) {
        this.draft = draft;
        this.style = draft.style;
        this.writes = draft.writes;
        this.elements = new TableElements(draft);
    }

    void apply(Tokens action) {
        if (style.origin() != Definitions.Origin.OWN && !action.peek(0).word().matches("add|alter|drop|rename")) {
            style.notes().accept("left out of " + draft.name + ": " + action.sql());
            return;
        } else if (action.accept("add")) {
            action.accept("column");
            if (action.accept("if", "not", "exists") && has(action.peek(0))) {
                return;
            }
            elements.add(action);
        } else if (action.accept("rename", "to")) {
            String old = draft.name;
            draft.spelling = action.peekSpelling();
            draft.name =
                    Schemas.exact(List.of(Schemas.schemaOf(old, writes.transaction.declarations()), action.name()));
            draft.constraints.replaceAll(
                    each -> each instanceof ForeignKey key && key.target().equals(old)
                            ? new ForeignKey(key.name(), key.columns(), draft.name, key.targetColumns(), key.onDelete())
                            : each);
        } else if (action.accept("drop", "constraint")) {
            boolean ifPresent = action.accept("if", "exists");
            String dropped = action.name();
            if (!draft.constraints.removeIf(constraint -> constraint.name().equalsIgnoreCase(dropped)) && !ifPresent) {
                throw noConstraint(dropped);
            }
        } else if (action.accept("rename", "constraint")) {
            Constraint old = constraint(action.name());
            action.expect("to");
            int position = draft.constraints.indexOf(old);
            draft.constraints.remove(position);
            draft.constraints.add(position, old.withName(draft.nameOf(action.spelling(), List.of(), "")));
        } else if (action.accept("validate", "constraint")) {
            // It was checked when it was added.
            constraint(action.name());
        } else {
            alterColumn(action);
        }
        if (action.fresh().accept("drop") && !action.accept("cascade")) {
            action.accept("restrict");
        }
        action.expectEnd();
    }

    private void alterColumn(Tokens action) {
        if (!Set.of("drop", "rename", "alter").contains(action.peek(0).word())) {
            throw action.expected("ADD, DROP, RENAME or ALTER");
        }
        String verb = action.next().word();
        action.accept("column");
        if (action.accept("if", "exists") && !has(action.peek(0))) {
            action.next();
            return;
        }
        int position = new TableDefinition(draft.name, draft.columns, List.of()).position(action.name());
        TableColumn column = draft.columns.get(position);
        if (verb.equals("drop")) {
            draft.columns.remove(position);
            draft.oldPositions.remove(position);
            draft.constraints.removeIf(constraint -> mentions(constraint, column.name()));
        } else if (verb.equals("rename")) {
            action.expect("to");
            draft.columns.set(position, column.withName(action.spelling()));
            draft.constraints.replaceAll(constraint -> renamed(
                    constraint, column.name(), draft.columns.get(position).name()));
        } else if (action.accept("set", "not", "null") || action.accept("drop", "not", "null")) {
            draft.columns.set(position, column.withNotNull(action.peek(-3).is("set")));
        } else if (action.accept("set", "default") || action.accept("drop", "default")) {
            new ColumnExpressions(draft)
                    .setDefault(
                            position, action.peek(-2).is("set") ? action.until(token -> false) : new Tokens(List.of()));
        } else if (action.accept("restart")) {
            ObjectDefinitions.restart(
                    Sequence.of(column, writes.transaction.declarations())
                            .orElseThrow(() -> new InputException(
                                    Code.NOT_FOUND,
                                    column.name() + " is not an identity column",
                                    "restart its sequence with ALTER SEQUENCE")),
                    action,
                    writes.transaction);
        } else if (action.accept("add")) {
            if (!elements.readIdentity(action, position)) {
                throw action.expected("GENERATED … AS IDENTITY");
            }
        } else if (action.accept("set", "data", "type") || action.accept("type")) {
            SqlType type = TypeNames.read(
                    action.until(token -> token.is("using")), style, writes.session.dialect, Map.of(), column.name());
            if (action.accept("using") && !isPlainCast(action, column.name(), type)) {
                throw Failures.unsupported("USING with more than a cast of the column")
                        .at(action.place());
            }
            draft.columns.set(position, new TableColumn(column.name(), type, column.notNull(), column.defaultSql()));
        } else {
            throw action.expected("SET NOT NULL, DROP NOT NULL, SET DEFAULT, DROP DEFAULT or TYPE");
        }
    }

    private Constraint constraint(String called) {
        return draft.constraints.stream()
                .filter(each -> each.name().equalsIgnoreCase(called))
                .findFirst()
                .orElseThrow(() -> noConstraint(called));
    }

    private InputException noConstraint(String called) {
        return new InputException(
                Code.NOT_FOUND,
                draft.name + " has no constraint called " + called,
                "its constraints are "
                        + draft.constraints.stream().map(Constraint::name).collect(joining(", ")));
    }

    private boolean isPlainCast(Tokens using, String column, SqlType type) {
        Tokens cast = using.peek(0).is("(") ? using.parenthesised() : using;
        return cast.name().equalsIgnoreCase(column)
                && cast.accept("::")
                && TypeNames.read(cast, style, writes.session.dialect, Map.of(), column)
                                .kind()
                        == type.kind();
    }

    private boolean mentions(Constraint constraint, String column) {
        return constraint instanceof Check
                ? !renamed(constraint, column, column + "_").equals(renamed(constraint, column, column))
                : constraint.columns().stream().anyMatch(column::equalsIgnoreCase);
    }

    private Constraint renamed(Constraint constraint, String from, String to) {
        UnaryOperator<List<String>> rename = names -> names.stream()
                .map(each -> each.equalsIgnoreCase(from) ? to : each)
                .toList();
        if (constraint instanceof Constraint.Key key) {
            return new Constraint.Key(key.name(), rename.apply(key.columns()), key.primary());
        } else if (constraint instanceof ForeignKey key) {
            return new ForeignKey(
                    key.name(),
                    rename.apply(key.columns()),
                    key.target(),
                    key.target().equals(draft.name) ? rename.apply(key.targetColumns()) : key.targetColumns(),
                    key.onDelete());
        }
        StoredExpression old = StoredExpression.of((Check) constraint);
        String sql =
                new Reshaping(draft.name, draft.name, Map.of(TableDefinition.folded(from), to)).renamedIn(old.sql());
        return new Check(constraint.name(), new StoredExpression(old.dialect(), sql).stored());
    }

    private boolean has(SqlToken column) {
        return draft.columns.stream().anyMatch(each -> each.isCalled(column.name()));
    }
}
