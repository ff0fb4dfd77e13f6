package dev.hornbeam.sql.bind;

import dev.hornbeam.sql.algebra.AggregateCall;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.WindowCall;
import dev.hornbeam.sql.tree.Form;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The calls in one SELECT that are worked out apart from its expressions, each with the variable that stands for it. */
final class Collected {
    final Map<AggregateCall, Expr.Variable> aggregates = new LinkedHashMap<>();
    final Map<WindowCall, Expr.Variable> windows = new LinkedHashMap<>();
    final Map<Expr, Expr.Variable> sets = new LinkedHashMap<>();
    final List<Form.NamedWindow> namedWindows;

    /** The keys of GROUP BY. */
    final Map<Expr, Expr.Variable> keys = new LinkedHashMap<>();

    final List<Set<Integer>> groupingSets = new ArrayList<>();
    final List<Expr> askedOfGrouping = new ArrayList<>();
    final Expr.Variable setNumber;

    Collected(List<Form.NamedWindow> namedWindows, Expr.Variable setNumber) {
        this.namedWindows = namedWindows;
        this.setNumber = setNumber;
    }

    /** The expression as it is read after grouping. */
    Expr grouped(Expr expression) {
        Map<Expr, Expr> computed = new HashMap<>(keys);
        computed.keySet().removeIf(Expr.Variable.class::isInstance);
        return Exprs.replace(expression, computed);
    }
}
