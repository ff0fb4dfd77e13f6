package dev.hornbeam.souffle.syntax;

import dev.hornbeam.language.diagnostic.Span;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A part of a program or of a component. */
public sealed interface Element {
    Span span();

    record Attribute(String name, String type, Span span) {}

    /** A subset, an alias or a union. */
    record DerivedType(String name, List<String> bases, Span span) implements Element {}

    record RecordType(String name, List<Attribute> fields, Span span) implements Element {}

    /** Each branch is like a record type. */
    record AlgebraicType(String name, List<RecordType> branches, Span span) implements Element {}

    /** {@code choices} are the keys of its choice-domain. */
    record RelationDeclaration(
            String name, List<Attribute> attributes, Set<String> qualifiers, List<List<String>> choices, Span span)
            implements Element {}

    record FunctorDeclaration(String name, List<String> parameters, String result, Span span) implements Element {}

    /** A fact, or one head of a rule with one alternative of its body. */
    record Derivation(Premise head, List<Premise> body, Span span) implements Element {}

    record Subsumption(Premise dominated, Premise dominating, List<Premise> body, Span span) implements Element {}

    /** {@code operation} is input, output, printsize or limitsize. */
    record Transfer(String operation, String relation, Map<String, String> parameters, Span span) implements Element {}

    /** A component's name, with its parameters or with the arguments for them. */
    record ComponentUse(String name, List<String> parameters, Span span) {}

    record Component(ComponentUse heading, List<ComponentUse> bases, List<Element> elements, Span span)
            implements Element {}

    record Instantiation(String name, ComponentUse component, Span span) implements Element {}

    record Overriding(String relation, Span span) implements Element {}
}
