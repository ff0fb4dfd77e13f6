package dev.hornbeam.souffle.lower;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.souffle.syntax.Element;
import dev.hornbeam.souffle.syntax.Premise;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Unfolds components. Each element is kept as it was written, with the scope in which its names are looked up. */
final class Instances {
    private static final int DEEPEST = 100;
    private static final int MOST_ELEMENTS = 1 << 22;
    private static final int BYTES_PER_ELEMENT = 64;

    /**
     * The inside of an instance.
     *
     * @param prefix what the names that it declares begin with
     * @param arguments the type or component that each parameter stands for
     */
    record Scope(String prefix, @Nullable Scope outer, Map<String, String> arguments) {
        /** The full name of what is meant, from the innermost instance that has declared it; or the name as it is. */
        String resolve(String name, Set<String> declared) {
            return declared.contains(prefix + name) || outer == null ? prefix + name : outer.resolve(name, declared);
        }

        String argument(String name) {
            return arguments.getOrDefault(name, name);
        }
    }

    record Placed(Element element, Scope scope) {}

    /** A component, or the program, with the one in which it was written. */
    private record Home(
            List<Element> elements,
            Element.@Nullable Component component,
            @Nullable Home outer) {}

    private final List<Placed> placed = new ArrayList<>();
    private final Meter meter;
    private int steps;

    private Instances(Meter meter) {
        this.meter = meter;
    }

    static List<Placed> of(List<Element> program, Meter meter) {
        Instances instances = new Instances(meter);
        instances.add(new Home(program, null, null), new Scope("", null, Map.of()), Set.of(), 0);
        return instances.placed;
    }

    /** {@code overridden} are the relations whose rules a derived component replaces. */
    private void add(Home home, Scope scope, Set<String> overridden, int depth) {
        Set<String> replaced = new HashSet<>(overridden);
        for (Element element : home.elements()) {
            if (element instanceof Element.Overriding overriding) {
                replaced.add(overriding.relation());
            }
        }
        for (Element.ComponentUse base : home.component() == null
                ? List.<Element.ComponentUse>of()
                : home.component().bases()) {
            Home found = require(base, requireNonNull(home.outer()), scope, depth);
            add(found, new Scope(scope.prefix(), scope.outer(), bind(found, base, scope)), replaced, depth + 1);
        }
        for (Element element : home.elements()) {
            count(element.span());
            Premise head = element instanceof Element.Derivation rule
                    ? rule.head()
                    : element instanceof Element.Subsumption rule ? rule.dominated() : null;
            if (element instanceof Element.Instantiation instance) {
                Home found = require(instance.component(), home, scope, depth);
                add(
                        found,
                        new Scope(
                                scope.prefix() + instance.name() + ".",
                                scope,
                                bind(found, instance.component(), scope)),
                        Set.of(),
                        depth + 1);
            } else if (head == null || !overridden.contains(head.name())) {
                placed.add(new Placed(element, scope));
            }
        }
    }

    private void count(Span place) {
        meter.spend(1);
        meter.charge(BYTES_PER_ELEMENT);
        if (++steps > MOST_ELEMENTS) {
            throw new LimitException(
                    Code.INPUT_LIMIT,
                    place,
                    "the components unfold to more than the limit of " + MOST_ELEMENTS + " parts",
                    "make fewer instances");
        }
    }

    private static Map<String, String> bind(Home home, Element.ComponentUse use, Scope scope) {
        List<String> parameters = requireNonNull(home.component()).heading().parameters();
        if (parameters.size() != use.parameters().size()) {
            throw new InputException(
                    Code.ARITY_MISMATCH,
                    use.span(),
                    "the component " + use.name() + " has " + parameters.size() + " parameters, but is given "
                            + use.parameters().size(),
                    "give it one for each");
        }
        Map<String, String> arguments = new HashMap<>();
        for (int i = 0; i < parameters.size(); i++) {
            arguments.put(parameters.get(i), scope.argument(use.parameters().get(i)));
        }
        return arguments;
    }

    private Home require(Element.ComponentUse use, Home from, Scope scope, int depth) {
        count(use.span());
        if (depth > DEEPEST) {
            throw new InputException(
                    Code.BAD_DECLARATION,
                    use.span(),
                    "the component " + use.name() + " holds or extends itself",
                    "take it out of the cycle");
        }
        Home found = find(scope.argument(use.name()), from, scope, 0);
        if (found == null) {
            throw new InputException(
                    Code.BAD_DECLARATION,
                    use.span(),
                    "there is no component called " + scope.argument(use.name()),
                    "define it with .comp");
        }
        return found;
    }

    /** In the component itself, then in its bases, and then around it. */
    private @Nullable Home find(String name, Home home, Scope scope, int depth) {
        for (Element element : home.elements()) {
            if (element instanceof Element.Component component
                    && component.heading().name().equals(name)) {
                return new Home(component.elements(), component, home);
            }
        }
        if (home.outer() == null || home.component() == null || depth > DEEPEST) {
            return null;
        }
        for (Element.ComponentUse use : home.component().bases()) {
            count(use.span());
            Home base = find(scope.argument(use.name()), home.outer(), scope, depth + 1);
            Home found = base == null ? null : find(name, base, scope, depth + 1);
            if (found != null) {
                return found;
            }
        }
        return find(name, home.outer(), scope, depth);
    }
}
