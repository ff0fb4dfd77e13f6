package dev.hornbeam.sql.statement;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.SearchPath;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.catalog.StoredExpression;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.store.Structure;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Turns defaults and checks into the text that is stored for them. */
final class ColumnExpressions {
    private final TableDraft draft;
    private final Definitions.Style style;
    private final Writes writes;

    ColumnExpressions(TableDraft draft) {
        this.draft = draft;
        this.style = draft.style;
        this.writes = draft.writes;
    }

    String check(Tokens expression) {
        return stored(ownWords(expression));
    }

    void setDefault(int position, Tokens expression) {
        TableColumn old = draft.columns.get(position);
        TableColumn column =
                new TableColumn(old.name(), old.type(), old.notNull(), stored(withSchemas(ownWords(expression))));
        if (draft.isUsable("the default of " + old.name(), () -> tryDefault(column))) {
            draft.columns.set(position, column);
        }
    }

    private Tokens ownWords(Tokens expression) {
        return style.origin() == Definitions.Origin.OWN ? expression : DumpElements.withoutCastsToOwnTypes(expression);
    }

    /** A default must draw from the same sequence whatever the search path of a later session. */
    private Tokens withSchemas(Tokens expression) {
        List<SqlToken> tokens = new ArrayList<>(expression.rest());
        Structure structure = writes.transaction.declarations();
        for (int i = 2;
                i < tokens.size() && !writes.session.searchPath().schemas().equals(SearchPath.DEFAULT.schemas());
                i++) {
            if (tokens.get(i - 2).is("nextval") && tokens.get(i).kind() == SqlToken.Kind.TEXT) {
                String sequence = Schemas.qualified(
                        writes.session.searchPath().toChange(tokens.get(i).unquoted(), structure), structure);
                tokens.set(
                        i,
                        new SqlToken(
                                SqlToken.Kind.TEXT,
                                "'" + sequence.replace("'", "''") + "'",
                                tokens.get(i).span(),
                                -1));
            }
        }
        return new Tokens(tokens);
    }

    private String stored(Tokens expression) {
        if (expression.contains("select") || expression.contains("table") || expression.contains("?")) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    expression.place(),
                    "a default or a check cannot hold a subquery or a parameter",
                    "use only constants and the row's own columns");
        }
        Dialect dialect = style.origin() == Definitions.Origin.POSTGRESQL ? Dialect.POSTGRESQL : writes.session.dialect;
        return new StoredExpression(dialect, expression.sql()).stored();
    }

    /** Trying one that draws from a sequence would use up a number. */
    private void tryDefault(TableColumn column) {
        Supplier<Value> value = writes.defaultOf(column);
        if (!Texts.lower(column.defaultSql()).contains("nextval")) {
            column.type().coerce(value.get(), column.name());
        } else if (Sequence.all(writes.transaction.declarations()).stream()
                .noneMatch(
                        sequence -> Sequence.isDrawnBy(column, sequence.name(), writes.transaction.declarations()))) {
            throw new InputException(
                    Code.NOT_FOUND,
                    "the default of " + column.name() + " names no sequence that there is",
                    "create the sequence first");
        }
    }
}
