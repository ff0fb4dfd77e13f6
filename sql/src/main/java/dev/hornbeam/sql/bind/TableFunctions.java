package dev.hornbeam.sql.bind;

import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlNode;

/** Binds a function that stands in FROM, such as unnest or generate_series. */
record TableFunctions(BindingContext binding, Scope scope) {
    Bound bind(Form.FunctionCall call, Form.FromItem item) {
        boolean unnests = call.name().equals("unnest");
        List<List<SqlNode>> arguments =
                unnests ? call.arguments().stream().map(List::of).toList() : List.of(call.arguments());
        List<Expr> sets = arguments.stream().map(each -> set(call.name(), each)).toList();
        String name = sets.size() == 1 && item.alias() != null ? item.alias() : call.name();
        List<Expr.Variable> elements =
                sets.stream().map(set -> binding.variable(set.type(), name)).toList();
        List<Expr> values = elements.stream()
                .flatMap(element -> (unnests ? spread(element) : List.<Expr>of(element)).stream())
                .toList();
        boolean named = !unnests || (values.size() == 1 && item.alias() != null);
        List<Field> fields = new ArrayList<>();
        for (Expr value : values) {
            fields.add(new Field(
                    call.name(),
                    named ? name : Labels.unnamed(fields.size()),
                    values.size() == 1 ? name : call.name(),
                    value,
                    false));
        }
        Expr.Variable ordinality = binding.variable(DataType.BIGINT, "ordinality");
        if (item.ordinality()) {
            fields.add(new Field(call.name(), unnests ? "ORDINALITY" : "ordinality", "ordinality", ordinality, false));
        }
        List<Expr.Variable> columns = new ArrayList<>(elements);
        columns.add(ordinality);
        return binding.project(new Rel.Generate(sets, columns), fields);
    }

    /** A function that gives one value gives a set of one. */
    private Expr set(String function, List<SqlNode> arguments) {
        Expr value = new CallBinder(new ExprBinder(binding, scope)).scalar(function, arguments);
        return CallBinder.returnsSet(value)
                ? value
                : Exprs.call(
                        function,
                        List.of(value),
                        value.type().known(),
                        a -> a.all().iterator(),
                        Routine.Trait.TAKES_NULLS,
                        Routine.Trait.RETURNS_SET);
    }

    /** A row gives a column for each of its fields. */
    private static List<Expr> spread(Expr element) {
        return element.type().is(DataType.Kind.ROW)
                ? IntStream.rangeClosed(1, element.type().parts().size())
                        .mapToObj(number -> OperatorBinder.field(element, "f" + number))
                        .toList()
                : List.of(element);
    }
}
