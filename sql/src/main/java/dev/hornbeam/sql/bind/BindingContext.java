package dev.hornbeam.sql.bind;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.algebra.BoundStatement;
import dev.hornbeam.sql.algebra.CommonQuery;
import dev.hornbeam.sql.algebra.Definition;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Modification;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.SearchPath;
import dev.hornbeam.sql.function.Library;
import dev.hornbeam.sql.parse.SyntaxTree;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;

/** What the binders share while they bind one statement. */
public final class BindingContext {
    final SyntaxTree tree;
    final VisibleRelations catalog;
    final Library library;
    final Typing typing = new Typing(this);
    final List<Modification> writes;
    private final Statement statement;

    /** What a statement shares with the views and defaults that it reads, whose texts are their own. */
    private static final class Statement {
        final List<DataType> parameters;
        final List<DataType> uses;
        /** The variables of no type yet that are a parameter, or a copy of one. */
        final Map<Expr, Integer> untyped = new HashMap<>();
        /** For each token, by its number, that names a table of another schema than the default without saying so: that schema. */
        final NavigableMap<Integer, String> impliedSchemas = new TreeMap<>();

        final List<Definition> prelude = new ArrayList<>();
        final Set<Expr.Variable> preludeVariables = new HashSet<>();
        final List<Modification> writes = new ArrayList<>();
        final Map<Expr, Expr.Variable> named = new HashMap<>();
        final Map<Expr, Expr.Variable> letNames = new HashMap<>();
        final Set<Expr> wholeFields = new HashSet<>();
        final Deque<String> openViews = new ArrayDeque<>();
        int slots;

        Statement(List<DataType> parameters) {
            this.parameters = parameters;
            this.uses = new ArrayList<>(parameters);
            this.slots = 1 + parameters.size();
        }
    }

    private BindingContext(SyntaxTree tree, VisibleRelations catalog, Dialect dialect, Statement statement) {
        this.tree = tree;
        this.catalog = catalog;
        this.library = Library.of(dialect);
        this.statement = statement;
        this.writes = statement.writes;
    }

    public static BoundStatement bind(
            SyntaxTree tree, List<DataType> parameters, StoredRules rules, Dialect dialect, SearchPath path) {
        BindingContext binding =
                new BindingContext(tree, new VisibleRelations(rules, path), dialect, new Statement(parameters));
        Bound result = binding.shown(new QueryBinder(binding).statement(tree.root()));
        return new BoundStatement(
                binding.statement.slots,
                parameters,
                binding.statement.uses,
                binding.statement.prelude,
                binding.writes,
                result.fields().isEmpty() ? null : result.named("", List.of()).query(),
                Labels.of(result.fields()),
                Labels.sources(result.fields()),
                result.fields().stream().map(Field::name).toList());
    }

    /** The query with the schemas that the path implies written out, so that it means the same for every session. */
    public static List<SqlToken> qualified(SyntaxTree tree, StoredRules rules, Dialect dialect, SearchPath path) {
        BindingContext binding =
                new BindingContext(tree, new VisibleRelations(rules, path), dialect, new Statement(List.of()));
        new QueryBinder(binding).statement(tree.root());
        List<SqlToken> tokens = new ArrayList<>(tree.tokens());
        binding.statement
                .impliedSchemas
                .descendingMap()
                .forEach((number, schema) -> tokens.addAll(
                        number - 1,
                        Tokens.stored("a schema", SqlToken.quote(schema) + ".").rest()));
        return tokens;
    }

    void noteSchema(SqlIdentifier table, String stored) {
        String schema = Schemas.schemaOf(stored, catalog.structure());
        if (table.isSimple() && statement.openViews.isEmpty() && !schema.equals(Schemas.DEFAULT_SCHEMA)) {
            statement.impliedSchemas.put(table.getParserPosition().getLineNum(), schema);
        }
    }

    /** Hornbeam's own dialect shows a whole field of a date as an integer. */
    private Bound shown(Bound result) {
        return isPostgresql()
                ? result
                : project(
                        result.rows(),
                        result.fields().stream()
                                .map(field -> field.with(asInteger(field.value())))
                                .toList());
    }

    /** A condition on a row of a table, as a query whose parameters are the row's values. */
    public static BoundStatement bindCheck(SyntaxTree tree, Dialect dialect, TableDefinition table, StoredRules rules) {
        List<DataType> types = table.columns().stream()
                .map(column -> DataType.of(column.type()))
                .toList();
        BindingContext binding = new BindingContext(
                tree, new VisibleRelations(rules, SearchPath.DEFAULT), dialect, new Statement(types));
        List<Field> row = IntStream.range(0, types.size())
                .mapToObj(i -> new Field(table.name(), table.columns().get(i).name(), binding.parameter(i)))
                .toList();
        Bound result = binding.project(
                Rel.Values.UNIT,
                List.of(new Field("", "holds", new ExprBinder(binding, Scope.EMPTY.with(row)).condition(tree.root()))));
        return new BoundStatement(
                binding.statement.slots,
                types,
                types,
                binding.statement.prelude,
                List.of(),
                result.query(),
                List.of("holds"),
                List.of("holds"),
                List.of("holds"));
    }

    /** For another text that is part of this statement. */
    BindingContext of(List<SqlToken> tokens, Dialect dialect) {
        return new BindingContext(
                SyntaxTree.parse(tokens, dialect),
                new VisibleRelations(catalog.rules(), SearchPath.DEFAULT),
                dialect,
                statement);
    }

    Deque<String> openViews() {
        return statement.openViews;
    }

    boolean isPostgresql() {
        return library.dialect == Dialect.POSTGRESQL;
    }

    Expr.Variable variable(DataType type, String name) {
        return new Expr.Variable(statement.slots++, type, name);
    }

    /** New variables like these. */
    List<Expr.Variable> copies(List<Expr.Variable> columns) {
        return columns.stream()
                .map(column -> variableFor(column, column.name()))
                .toList();
    }

    Expr parameter(int index) {
        if (index >= statement.parameters.size()) {
            throw new InputException(
                    Code.MISSING_PARAMETER, "this parameter has no value", "write the value in its place");
        }
        Expr.Variable parameter = new Expr.Variable(index + 1, statement.parameters.get(index), "?" + (index + 1));
        if (parameter.type().is(DataType.Kind.UNKNOWN)) {
            statement.untyped.put(parameter, index);
        }
        return parameter;
    }

    /** Notes the type that a value is wanted in, if it is a parameter that has none. */
    void noteUse(Expr value, DataType type) {
        Integer index = value instanceof Expr.Variable ? statement.untyped.get(value) : null;
        if (index != null && statement.uses.get(index).is(DataType.Kind.UNKNOWN)) {
            DataType each = type.is(DataType.Kind.ARRAY) ? type.element() : type;
            statement.uses.set(
                    index,
                    each.isObjectRef() || each.is(DataType.Kind.ROW)
                            ? DataType.UNKNOWN
                            : each.precision() > 0 ? type.unsized() : type);
        }
    }

    void noteWholeField(Expr value) {
        if (!isPostgresql()) {
            statement.wholeFields.add(value);
        }
    }

    /** A new variable that stands for a value. */
    Expr.Variable variableFor(Expr value, String name) {
        Expr.Variable variable = variable(value.type(), name);
        if (statement.wholeFields.contains(value)) {
            noteWholeField(variable);
        } else if (value instanceof Expr.Variable && statement.untyped.containsKey(value)) {
            statement.untyped.put(variable, statement.untyped.get(value));
        }
        return variable;
    }

    /** PostgreSQL computes with a whole field of a date as a decimal. Hornbeam's dialect also takes it for an integer, and shows it as one. */
    Expr asInteger(Expr value) {
        return statement.wholeFields.contains(value) ? typing.cast(value, DataType.BIGINT) : value;
    }

    /** Whether it is a constant, a parameter or something of the prelude. */
    boolean isFixed(Expr expression) {
        return expression instanceof Expr.Constant
                || (expression instanceof Expr.Variable variable
                        && (variable.slot() <= statement.parameters.size()
                                || statement.preludeVariables.contains(variable)));
    }

    /** Works it out once, before the statement runs. */
    Expr inPrelude(Expr value) {
        return statement.named.computeIfAbsent(value, unused -> {
            Expr.Variable variable = variable(
                    value.type(),
                    value.arguments().size() > 1 ? ((Expr.Call) value).routine().name() : Exprs.print(value));
            statement.prelude.add(new Definition(variable, value));
            statement.preludeVariables.add(variable);
            return variable;
        });
    }

    /** Lets {@code body} read a value any number of times, though it is evaluated once. */
    Expr let(Expr value, UnaryOperator<Expr> body) {
        if (Exprs.isCheapToRepeat(value)) {
            return body.apply(value);
        }
        Expr.Variable variable = statement.letNames.computeIfAbsent(value, unused -> variable(value.type(), "it"));
        Expr result = body.apply(variable);
        return new Expr.Control(Expr.Control.Kind.LET, List.of(variable, value, result), result.type());
    }

    /** Gives each field a variable that the rows fill. One that is such a variable already keeps it. */
    Bound project(Rel rows, List<Field> fields) {
        BitSet filled = Slots.filled(rows);
        List<Definition> definitions = new ArrayList<>();
        List<Field> result = new ArrayList<>();
        for (Field field : fields) {
            if (field.value() instanceof Expr.Variable own && filled.get(own.slot())) {
                result.add(field);
            } else {
                definitions.add(new Definition(variableFor(field.value(), field.name()), field.value()));
                result.add(field.with(definitions.get(definitions.size() - 1).variable()));
            }
        }
        return new Bound(definitions.isEmpty() ? rows : new Rel.Compute(rows, definitions), result);
    }

    /** The query with its columns converted to the types. */
    Bound convert(Bound query, List<DataType> types) {
        return project(
                query.rows(),
                IntStream.range(0, types.size())
                        .mapToObj(i -> query.fields()
                                .get(i)
                                .with(typing.cast(query.fields().get(i).value(), types.get(i))))
                        .toList());
    }

    /** A new reference to a query that is worked out in one place. */
    Bound reference(CommonQuery common, Bound names) {
        List<Expr.Variable> columns = copies(common.query.columns());
        return names.on(new Rel.Reference(common, columns), columns);
    }

    /** Gives the node's place to an error that has none. */
    <T> T at(SqlNode node, Supplier<T> work) {
        try {
            return work.get();
        } catch (InputException error) {
            throw error.at(tree.placeOf(node));
        }
    }

    static InputException invalid(String problem, String remedy) {
        return new InputException(Code.SQL_ERROR, problem, remedy);
    }

    static void requireWidth(int given, int wanted) {
        if (given != wanted) {
            throw new InputException(
                            Code.ARITY_MISMATCH,
                            "there are " + given + " values for " + wanted + " columns",
                            "give one value for each column")
                    .inState("42601");
        }
    }
}
