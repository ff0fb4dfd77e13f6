package dev.hornbeam.sql.statement;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.Names;
import dev.hornbeam.sql.catalog.Reshaping;
import dev.hornbeam.sql.catalog.SearchPath;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.Constraint.Check;
import dev.hornbeam.storage.schema.Constraint.ForeignKey;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table's definition while the parts of a CREATE TABLE or ALTER TABLE are read into it. */
final class TableDraft {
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

    private final Definitions.Style style;
    private final Writes writes;
    private final List<TableColumn> columns = new ArrayList<>();
    private final List<Constraint> constraints = new ArrayList<>();

    /** For each column, its position in the old table, or -1 if it is new. */
    private final List<Integer> oldPositions = new ArrayList<>();

    private int inherited;

    /** The new columns that are declared as INTEGER, and hold nothing else. */
    private final Set<String> integers = new HashSet<>();

    private String name;

    TableDraft(String name, Definitions.Style style, Writes writes) {
        this.name = name;
        this.style = style;
        this.writes = writes;
    }

    TableDraft(TableDefinition old, Definitions.Style style, Writes writes) {
        this(old.name(), style, writes);
        columns.addAll(old.columns());
        constraints.addAll(old.constraints());
        IntStream.range(0, columns.size()).forEach(oldPositions::add);
    }

    void inherit(TableDefinition parent) {
        for (TableColumn column : parent.columns()) {
            if (columns.stream().noneMatch(own -> own.name().equals(column.name()))) {
                columns.add(column);
                oldPositions.add(-1);
                inherited++;
            }
        }
    }

    TableDefinition finish() {
        numberRowIds();
        constraints.removeIf(constraint -> constraint instanceof Check check
                && !isUsable(
                        "the check " + check.name(),
                        () -> RowChecks.of(
                                new TableDefinition(name, columns, List.of(check)),
                                writes.rules(),
                                writes.transaction.snapshot())));
        TableDefinition draft = new TableDefinition(name, List.copyOf(columns), List.copyOf(constraints));
        List<String> primary = draft.primaryKey().map(Constraint.Key::columns).orElse(List.of());
        // SQLite allows nulls in most primary keys.
        boolean strict = style.origin() != Definitions.Origin.SQLITE;
        return new TableDefinition(
                name,
                columns.stream()
                        .map(column ->
                                column.withNotNull(column.notNull() || (strict && primary.contains(column.name()))))
                        .toList(),
                draft.constraints());
    }

    /** In SQLite, an INTEGER PRIMARY KEY numbers the rows. */
    private void numberRowIds() {
        for (Constraint constraint :
                style.origin() == Definitions.Origin.SQLITE ? constraints : List.<Constraint>of()) {
            if (constraint instanceof Constraint.Key key
                    && key.primary()
                    && key.columns().size() == 1
                    && integers.contains(key.columns().get(0))) {
                int position = new TableDefinition(name, columns, List.of())
                        .position(key.columns().get(0));
                if (columns.get(position).defaultSql().isEmpty()) {
                    number(position, Sequence.Use.BY_DEFAULT, new Tokens(List.of()));
                }
            }
        }
    }

    Reshaping reshaping(TableDefinition old) {
        Map<String, String> names = new HashMap<>();
        IntStream.range(0, old.columns().size())
                .forEach(i -> names.put(
                        old.columns().get(i).name(),
                        oldPositions.contains(i)
                                ? columns.get(oldPositions.indexOf(i)).name()
                                : ""));
        return new Reshaping(old.name(), name, names);
    }

    /** Turns a row of the old table into one of the new. */
    UnaryOperator<List<Value>> rowConverter() {
        List<Supplier<Value>> defaults = IntStream.range(0, columns.size())
                .<Supplier<Value>>mapToObj(
                        i -> oldPositions.get(i) < 0 ? writes.defaultOf(columns.get(i)) : () -> Value.NULL)
                .toList();
        return old -> IntStream.range(0, defaults.size())
                .mapToObj(i -> oldPositions.get(i) < 0 ? defaults.get(i).get() : old.get(oldPositions.get(i)))
                .toList();
    }

    void add(Constraint constraint) {
        if (constraint instanceof Constraint.Key key
                && key.primary()
                && constraints.stream().anyMatch(other -> other instanceof Constraint.Key old && old.primary())) {
            throw new InputException(
                    Code.ALREADY_EXISTS,
                    name + " would have two primary keys",
                    "write PRIMARY KEY (a, b) for one key of two columns");
        }
        constraints.add(constraint);
    }

    /** A column, or a constraint on the table. */
    void addElement(Tokens written) {
        Tokens element = style.origin() == Definitions.Origin.OWN
                ? written
                : DumpElements.respell(written, name, style).orElse(null);
        if (element == null
                || columns.subList(0, inherited).stream()
                        .anyMatch(column -> column.name().equals(element.peek(0).name()))) {
            return;
        } else if (CONSTRAINT_WORDS.contains(element.peek(0).word())) {
            readOptions(element, List.of());
            return;
        }
        String column = element.name();
        Tokens type = element.until(token ->
                OPTION_WORDS.contains(token.word()) || (token.is("as") && style.origin() != Definitions.Origin.OWN));
        Map<Type, Value> values = style.origin() == Definitions.Origin.SQLITE
                ? style.values().of(name, column, columns.size())
                : Map.of();
        if (type.sql().equalsIgnoreCase("integer") && Set.of(Type.INTEGER).containsAll(values.keySet())) {
            integers.add(column);
        }
        columns.add(new TableColumn(
                column,
                TypeNames.read(
                        type.atEnd() && style.origin() == Definitions.Origin.OWN ? element : type,
                        style,
                        writes.session.dialect,
                        values,
                        name + "." + column)));
        oldPositions.add(-1);
        if (TypeNames.isSerial(type.fresh())) {
            number(columns.size() - 1, Sequence.Use.SERIAL, new Tokens(List.of()));
        }
        readOptions(element, List.of(column));
    }

    /** Gives a column a sequence of its own. */
    private void number(int position, Sequence.Use use, Tokens options) {
        TableColumn column = columns.get(position);
        if (column.type().valueType() != Type.INTEGER) {
            throw new InputException(
                    Code.TYPE_MISMATCH,
                    "the identity column " + column.name() + " is not an integer",
                    "make it INTEGER or BIGINT");
        }
        String wanted = name + "_" + column.name() + "_seq";
        String free = wanted;
        for (int copy = 1;
                Sequence.find(free, writes.transaction.declarations()).isPresent();
                copy++) {
            free = wanted + copy;
        }
        Sequence sequence = ObjectDefinitions.sequence(free, use, options);
        sequence.create(writes.transaction);
        columns.set(position, new TableColumn(column.name(), column.type(), true, sequence.defaultSql()));
    }

    private boolean readIdentity(Tokens options, int position) {
        boolean always = options.accept("generated", "always", "as", "identity");
        boolean found = always
                || options.accept("generated", "by", "default", "as", "identity")
                || options.accept("autoincrement")
                || options.accept("auto_increment");
        if (found) {
            number(
                    position,
                    always ? Sequence.Use.ALWAYS : Sequence.Use.BY_DEFAULT,
                    options.peek(0).is("(") ? options.parenthesised() : new Tokens(List.of()));
        }
        return found;
    }

    void alter(Tokens action) {
        if (style.origin() != Definitions.Origin.OWN && !action.peek(0).word().matches("add|alter|drop|rename")) {
            style.notes().accept("left out of " + name + ": " + action.sql());
            return;
        } else if (action.accept("add")) {
            action.accept("column");
            if (action.accept("if", "not", "exists") && has(action.peek(0))) {
                return;
            }
            addElement(action);
        } else if (action.accept("rename", "to")) {
            String old = name;
            name = Names.exact(List.of(Names.schemaOf(old, writes.transaction.declarations()), action.name()));
            constraints.replaceAll(
                    each -> each instanceof ForeignKey key && key.target().equals(old)
                            ? new ForeignKey(key.name(), key.columns(), name, key.targetColumns(), key.onDelete())
                            : each);
        } else if (action.accept("drop", "constraint")) {
            boolean ifPresent = action.accept("if", "exists");
            String dropped = action.name();
            if (!constraints.removeIf(constraint -> constraint.name().equals(dropped)) && !ifPresent) {
                throw noConstraint(dropped);
            }
        } else if (action.accept("rename", "constraint")) {
            Constraint old = constraint(action.name());
            action.expect("to");
            constraints.set(constraints.indexOf(old), old.withName(nameOf(action.name(), List.of(), "")));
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

    private Constraint constraint(String called) {
        return constraints.stream()
                .filter(each -> each.name().equals(called))
                .findFirst()
                .orElseThrow(() -> noConstraint(called));
    }

    private InputException noConstraint(String called) {
        return new InputException(
                Code.NOT_FOUND,
                name + " has no constraint called " + called,
                "its constraints are "
                        + constraints.stream().map(Constraint::name).collect(joining(", ")));
    }

    private boolean isPlainCast(Tokens using, String column, SqlType type) {
        Tokens cast = using.peek(0).is("(") ? using.parenthesised() : using;
        return cast.name().equals(column)
                && cast.accept("::")
                && TypeNames.read(cast, style, writes.session.dialect, Map.of(), column)
                                .kind()
                        == type.kind();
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
        int position = new TableDefinition(name, columns, List.of()).position(action.name());
        TableColumn column = columns.get(position);
        if (verb.equals("drop")) {
            columns.remove(position);
            oldPositions.remove(position);
            constraints.removeIf(constraint -> constraint.columns().contains(column.name()));
        } else if (verb.equals("rename")) {
            action.expect("to");
            columns.set(position, column.withName(action.name()));
            constraints.replaceAll(constraint ->
                    renamed(constraint, column.name(), columns.get(position).name()));
        } else if (action.accept("set", "not", "null") || action.accept("drop", "not", "null")) {
            columns.set(position, column.withNotNull(action.peek(-3).is("set")));
        } else if (action.accept("set", "default") || action.accept("drop", "default")) {
            setDefault(position, action.peek(-2).is("set") ? action.until(token -> false) : new Tokens(List.of()));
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
            if (!readIdentity(action, position)) {
                throw action.expected("GENERATED … AS IDENTITY");
            }
        } else if (action.accept("set", "data", "type") || action.accept("type")) {
            SqlType type = TypeNames.read(
                    action.until(token -> token.is("using")), style, writes.session.dialect, Map.of(), column.name());
            if (action.accept("using") && !isPlainCast(action, column.name(), type)) {
                throw Failures.unsupported("USING with more than a cast of the column")
                        .at(action.place());
            }
            columns.set(position, new TableColumn(column.name(), type, column.notNull(), column.defaultSql()));
        } else {
            throw action.expected("SET NOT NULL, DROP NOT NULL, SET DEFAULT, DROP DEFAULT or TYPE");
        }
    }

    private Constraint renamed(Constraint constraint, String from, String to) {
        UnaryOperator<List<String>> rename = names ->
                names.stream().map(each -> each.equals(from) ? to : each).toList();
        if (constraint instanceof Constraint.Key key) {
            return new Constraint.Key(key.name(), rename.apply(key.columns()), key.primary());
        } else if (constraint instanceof ForeignKey key) {
            return new ForeignKey(
                    key.name(),
                    rename.apply(key.columns()),
                    key.target(),
                    key.target().equals(name) ? rename.apply(key.targetColumns()) : key.targetColumns(),
                    key.onDelete());
        }
        return new Check(
                constraint.name(), new Reshaping(name, name, Map.of(from, to)).renamedIn(((Check) constraint).sql()));
    }

    /** Reads constraints and defaults. {@code own} is the column that they follow, or empty for a constraint on the table. */
    private void readOptions(Tokens options, List<String> own) {
        int position = columns.size() - 1;
        while (!options.atEnd()) {
            String given = options.accept("constraint") ? options.name() : "";
            if (options.accept("primary", "key") || options.accept("unique")) {
                boolean primary = options.peek(-1).is("key");
                List<String> keyed = own.isEmpty() ? options.names() : own;
                add(new Constraint.Key(
                        nameOf(given, primary ? List.of() : keyed, primary ? "pkey" : "key"), keyed, primary));
            } else if (options.accept("foreign", "key") || options.peek(0).is("references")) {
                readForeignKey(options, given, own.isEmpty() ? options.names() : own);
            } else if (options.accept("check")) {
                add(new Check(nameOf(given, own, "check"), withoutQueries(ownWords(options.parenthesised()))));
            } else if (!own.isEmpty() && (options.accept("not", "null") || options.accept("null"))) {
                columns.set(
                        position,
                        columns.get(position).withNotNull(options.peek(-2).is("not")));
            } else if (!own.isEmpty() && options.accept("default")) {
                setDefault(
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
                        .accept("left out of " + name + (own.isEmpty() ? "" : "." + own.get(0)) + ": " + what.strip()
                                + (what.matches("(?is)(generated always )?as .*")
                                        ? "; it is null where the script gives no value"
                                        : ""));
            }
        }
    }

    private void readForeignKey(Tokens options, String given, List<String> keyed) {
        options.expect("references");
        String target = writes.nameIn(options);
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
                        .accept("left out of " + name + ": ON " + (deleting ? "DELETE " : "UPDATE ")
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
                    .accept("left out of " + name + ": the foreign key to " + target
                            + ", which SQLite may not have enforced");
        } else {
            add(new ForeignKey(nameOf(given, keyed, "fkey"), keyed, target, targetColumns, onDelete));
        }
    }

    private void setDefault(int position, Tokens expression) {
        TableColumn old = columns.get(position);
        TableColumn column = new TableColumn(
                old.name(), old.type(), old.notNull(), withoutQueries(withSchemas(ownWords(expression))));
        if (isUsable("the default of " + old.name(), () -> tryDefault(column))) {
            columns.set(position, column);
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
                String sequence = Names.qualified(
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

    private boolean isUsable(String what, Runnable trial) {
        try {
            trial.run();
            return true;
        } catch (InputException unusable) {
            if (style.origin() == Definitions.Origin.OWN) {
                throw unusable;
            }
            style.notes()
                    .accept("left out of " + name + ": " + what + ", because "
                            + unusable.firstError().message());
            return false;
        }
    }

    private static String withoutQueries(Tokens expression) {
        if (expression.contains("select") || expression.contains("table") || expression.contains("?")) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    expression.place(),
                    "a default or a check cannot hold a subquery or a parameter",
                    "use only constants and the row's own columns");
        }
        return expression.sql();
    }

    private String nameOf(String given, List<String> of, String kind) {
        String wanted = !given.isEmpty()
                ? given
                : Names.inSchema(name, writes.transaction.declarations())
                        + of.stream().map(column -> "_" + column).collect(joining()) + "_" + kind;
        List<String> taken = constraints.stream().map(Constraint::name).toList();
        return taken.contains(wanted) ? wanted + taken.size() : wanted;
    }

    private boolean has(SqlToken column) {
        return columns.stream().anyMatch(each -> each.name().equals(column.name()));
    }

    /** Trying one that draws from a sequence would use up a number. */
    private void tryDefault(TableColumn column) {
        Supplier<Value> value = writes.defaultOf(column);
        if (!column.defaultSql().toLowerCase(Locale.ROOT).contains("nextval")) {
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
