package dev.hornbeam.souffle.lower;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.souffle.syntax.Element;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The types of a program, by their full names. */
final class Sorts {
    private final Map<String, Instances.Placed> declared = new LinkedHashMap<>();
    private final Map<String, Sort> sorts = new HashMap<>();
    private final Map<String, Sort> byBranch = new HashMap<>();

    Sorts(List<Instances.Placed> program) {
        for (Sort.Kind kind : List.of(Sort.Kind.NUMBER, Sort.Kind.UNSIGNED, Sort.Kind.FLOAT, Sort.Kind.SYMBOL)) {
            sorts.put(kind.id(), new Sort(kind));
        }
        for (Instances.Placed placed : program) {
            if (placed.element() instanceof Element.DerivedType type) {
                declare(type.name(), placed, null);
            } else if (placed.element() instanceof Element.RecordType type) {
                declare(type.name(), placed, new Sort(Sort.Kind.RECORD));
            } else if (placed.element() instanceof Element.AlgebraicType type) {
                declare(type.name(), placed, new Sort(Sort.Kind.ALGEBRAIC));
            }
        }
        declared.forEach(this::fill);
    }

    Sort named(String name, Instances.Scope scope, Span place) {
        String full = scope.resolve(scope.argument(name), declared.keySet());
        // A loop, since a chain of subsets may be long.
        for (int steps = 0; !sorts.containsKey(full); steps++) {
            Instances.Placed placed = declared.get(full);
            if (placed == null) {
                throw new InputException(
                        Code.BAD_DECLARATION,
                        place,
                        "there is no type called " + full,
                        Spelling.suggest(
                                full,
                                Stream.concat(sorts.keySet().stream(), declared.keySet().stream())
                                        .toList(),
                                "declare it with .type"));
            } else if (steps > declared.size()) {
                throw new InputException(
                        Code.BAD_DECLARATION,
                        place,
                        "the type " + full + " is defined by itself",
                        "base it on symbol or a number type");
            }
            full = placed.scope()
                    .resolve(
                            placed.scope()
                                    .argument(((Element.DerivedType) placed.element())
                                            .bases()
                                            .get(0)),
                            declared.keySet());
        }
        return requireNonNull(sorts.get(full));
    }

    List<Sort> of(List<Element.Attribute> attributes, Instances.Scope scope) {
        return attributes.stream()
                .map(attribute -> named(attribute.type(), scope, attribute.span()))
                .toList();
    }

    /** For a full name. */
    Sort named(String name, Span place) {
        return named(name, new Instances.Scope("", null, Map.of()), place);
    }

    String fullName(String type, Instances.Scope scope) {
        return scope.resolve(scope.argument(type), declared.keySet());
    }

    String fullNameOfBranch(String branch, Instances.Scope scope) {
        return scope.resolve(scope.argument(branch), byBranch.keySet());
    }

    Sort withBranch(String branch, Span place) {
        Sort sort = byBranch.get(branch);
        if (sort == null) {
            throw new InputException(
                    Code.BAD_DECLARATION,
                    place,
                    "no type has a branch called " + branch,
                    Spelling.suggest(branch, byBranch.keySet(), "declare it with .type"));
        }
        return sort;
    }

    private void declare(String name, Instances.Placed placed, @Nullable Sort own) {
        String full = placed.scope().prefix() + placed.scope().argument(name);
        if (sorts.containsKey(full) || declared.put(full, placed) != null) {
            throw new InputException(
                    Code.BAD_DECLARATION,
                    placed.element().span(),
                    "the type " + full + " is declared twice",
                    "keep one of the declarations");
        } else if (own != null) {
            sorts.put(full, own);
        }
    }

    private void fill(String name, Instances.Placed placed) {
        Span place = placed.element().span();
        Sort sort = named(name, place);
        if (placed.element() instanceof Element.RecordType type) {
            sort.fields.addAll(of(type.fields(), placed.scope()));
        } else if (placed.element() instanceof Element.AlgebraicType type) {
            for (Element.RecordType branch : type.branches()) {
                String full = placed.scope().prefix() + placed.scope().argument(branch.name());
                if (byBranch.put(full, sort) != null) {
                    throw new InputException(
                            Code.BAD_DECLARATION,
                            branch.span(),
                            "the branch " + full + " is declared twice",
                            "rename one of them");
                }
                sort.branches.put(full, of(branch.fields(), placed.scope()));
            }
        } else if (((Element.DerivedType) placed.element())
                .bases().stream().anyMatch(base -> named(base, placed.scope(), place).kind != sort.kind)) {
            throw new InputException(
                    Code.TYPE_MISMATCH,
                    place,
                    "the union " + name + " mixes kinds of value",
                    "make it an algebraic data type");
        }
    }
}
