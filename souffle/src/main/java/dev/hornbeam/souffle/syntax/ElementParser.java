package dev.hornbeam.souffle.syntax;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.souffle.syntax.Words.Kind;
import dev.hornbeam.souffle.syntax.Words.Word;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads a program that has been through the preprocessor. It stops at the first error. */
public final class ElementParser {
    private static final Set<String> QUALIFIERS = Set.of(
            "overridable",
            "inline",
            "no_inline",
            "magic",
            "no_magic",
            "brie",
            "btree",
            "btree_delete",
            "eqrel",
            "input",
            "output",
            "printsize");
    private static final Set<String> TRANSFERS = Set.of("input", "output", "printsize");

    private final Words words;
    private final BodyParser bodies;

    private ElementParser(Source source, Meter meter) {
        this.words = new Words(source, meter);
        this.bodies = new BodyParser(words, meter);
    }

    public static List<Element> parse(Source source, Meter meter) {
        ElementParser parser = new ElementParser(source, meter);
        List<Element> elements = parser.elements();
        if (parser.words.peek(0).kind() != Kind.END) {
            throw parser.words.expected("a declaration, a fact or a rule");
        }
        return elements;
    }

    private List<Element> elements() {
        List<Element> elements = new ArrayList<>();
        for (words.skipAnnotations();
                words.peek(0).kind() == Kind.NAME || words.peek(0).kind() == Kind.DIRECTIVE;
                words.skipAnnotations()) {
            if (words.peek(0).kind() == Kind.NAME) {
                clause(elements);
            } else {
                directive(words.next(), elements);
            }
        }
        return elements;
    }

    private void clause(List<Element> into) {
        List<Premise> heads = words.separated(",", bodies::atom);
        Premise dominating = heads.size() == 1 && words.accept("<=") ? bodies.atom() : null;
        boolean isFact =
                heads.size() == 1 && dominating == null && words.peek(0).is(".");
        if (!isFact && !words.accept(":-")) {
            throw words.expected("a full stop or :-");
        }
        List<List<Premise>> body = isFact ? List.of(List.of()) : bodies.body();
        Span span = words.since(heads.get(0).span());
        if (!words.accept(".")) {
            throw words.expected("a comma or a full stop");
        }
        for (Premise head : heads) {
            body.forEach(branch -> into.add(
                    dominating == null
                            ? new Element.Derivation(head, branch, span)
                            : new Element.Subsumption(head, dominating, branch, span)));
        }
    }

    private void directive(Word directive, List<Element> into) {
        Span start = directive.span();
        switch (directive.text()) {
            case ".decl" -> relations(into);
            case ".type" -> into.add(type(start));
            case ".number_type" ->
                into.add(new Element.DerivedType(words.name(), List.of("number"), words.since(start)));
            case ".symbol_type" ->
                into.add(new Element.DerivedType(words.name(), List.of("symbol"), words.since(start)));
            case ".input", ".output", ".printsize", ".limitsize" ->
                transfers(directive.text().substring(1), start, into);
            case ".comp" -> into.add(component(start));
            case ".init" -> {
                String name = words.name();
                words.expect("=");
                into.add(new Element.Instantiation(name, componentUse(), words.since(start)));
            }
            case ".override" -> into.add(new Element.Overriding(words.name(), words.since(start)));
            case ".functor" -> into.add(functor(start));
            case ".plan" -> words.separated(",", this::joinOrder);
            case ".pragma" -> pragma(start);

            case ".lattice" -> throw Refusals.writtenInC("the join of a .lattice", start);
            default ->
                throw new InputException(
                        Code.SYNTAX, start, directive.text() + " must begin its line", "give it a line of its own");
        }
    }

    private List<String> joinOrder() {
        words.take(Kind.NUMERAL, "a version");
        words.expect(":");
        return words.enclosed("(", ")", () -> words.take(Kind.NUMERAL, "a position"));
    }

    /** The others set options that change no answer. */
    private void pragma(Span start) {
        String option = words.take(Kind.STRING, "an option in quotes");
        if (words.peek(0).kind() == Kind.STRING) {
            words.next();
        }
        if (option.equals("fact-dir") || option.equals("output-dir")) {
            throw Refusals.of(
                    ".pragma \"" + option + "\" is not supported",
                    words.since(start),
                    "give -F or -D on the command line");
        }
    }

    private void relations(List<Element> into) {
        List<Word> names = words.separated(",", () -> {
            words.name();
            return words.peek(-1);
        });
        if (words.accept("=")) {
            throw Refusals.dependsOnRounds("debug_delta", words.peek(0).span());
        }
        List<Element.Attribute> attributes = words.enclosed("(", ")", this::attribute);
        Set<String> qualifiers = new HashSet<>();
        while (words.peek(0).kind() == Kind.NAME
                && QUALIFIERS.contains(words.peek(0).text())) {
            qualifiers.add(words.name());
        }
        List<List<String>> choices = words.accept("choice-domain")
                ? words.separated(
                        ",",
                        () -> words.peek(0).is("(") ? words.enclosed("(", ")", words::name) : List.of(words.name()))
                : List.of();
        for (Word name : names) {
            into.add(new Element.RelationDeclaration(
                    name.text(), attributes, qualifiers, choices, words.since(name.span())));
            qualifiers.stream()
                    .filter(TRANSFERS::contains)
                    .forEach(
                            operation -> into.add(new Element.Transfer(operation, name.text(), Map.of(), name.span())));
        }
    }

    private Element.Attribute attribute() {
        words.skipAnnotations();
        Span start = words.peek(0).span();
        String name = words.name();
        words.expect(":");
        Element.Attribute attribute = new Element.Attribute(name, words.qualifiedName(), words.since(start));
        if (words.peek(0).is("<")) {
            throw Refusals.writtenInC("the join of a .lattice", attribute.span());
        }
        return attribute;
    }

    private Element type(Span start) {
        String name = words.name();
        if (words.accept("<:")) {
            return new Element.DerivedType(name, List.of(words.qualifiedName()), words.since(start));
        } else if (!words.accept("=")) {
            return new Element.DerivedType(name, List.of("symbol"), words.since(start));
        }
        words.skipAnnotations();
        if (words.peek(0).is("[")) {
            return new Element.RecordType(name, words.enclosed("[", "]", this::attribute), words.since(start));
        } else if (!words.peek(1).is("{")) {
            return new Element.DerivedType(name, words.separated("|", words::qualifiedName), words.since(start));
        }
        return new Element.AlgebraicType(
                name,
                words.separated("|", () -> {
                    words.skipAnnotations();
                    Span first = words.peek(0).span();
                    return new Element.RecordType(
                            words.name(), words.enclosed("{", "}", this::attribute), words.since(first));
                }),
                words.since(start));
    }

    private void transfers(String operation, Span start, List<Element> into) {
        List<String> relations = words.separated(",", words::qualifiedName);
        Map<String, String> parameters = new HashMap<>();
        if (words.peek(0).is("(")) {
            words.enclosed("(", ")", () -> {
                        String key = words.name();
                        words.expect("=");
                        return Map.entry(
                                key,
                                words.peek(0).kind() == Kind.STRING
                                                || words.peek(0).kind() == Kind.NUMERAL
                                        ? words.next().text()
                                        : words.name());
                    })
                    .forEach(parameter -> parameters.put(parameter.getKey(), parameter.getValue()));
        }
        relations.forEach(
                relation -> into.add(new Element.Transfer(operation, relation, parameters, words.since(start))));
    }

    private Element component(Span start) {
        Element.ComponentUse heading = componentUse();
        List<Element.ComponentUse> bases = new ArrayList<>();
        while (words.accept(":") || words.accept(",")) {
            bases.add(componentUse());
        }
        Span span = words.since(start);
        words.expect("{");
        List<Element> elements = bodies.nested(this::elements);
        words.expect("}");
        return new Element.Component(heading, bases, elements, span);
    }

    private Element.ComponentUse componentUse() {
        Span start = words.peek(0).span();
        return new Element.ComponentUse(
                words.name(),
                words.peek(0).is("<") ? words.enclosed("<", ">", words::qualifiedName) : List.of(),
                words.since(start));
    }

    private Element functor(Span start) {
        String name = words.name();
        List<String> parameters = words.enclosed("(", ")", () -> {
            words.skipAnnotations();
            return words.peek(1).is(":") ? attribute().type() : words.qualifiedName();
        });
        words.expect(":");
        String result = words.qualifiedName();
        words.accept("stateful");
        return new Element.FunctorDeclaration(name, parameters, result, words.since(start));
    }
}
