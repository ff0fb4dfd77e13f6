package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The directives of a program. */
public final class Declarations {
    /** The directive under which a source's rules, but not its queries, treat null like any other constant. */
    public static final String NULL_IS_CONSTANT = "null_is_constant";

    private static final List<String> KEYWORDS = List.of(
            "relation",
            "acyclic",
            "coinductive",
            "materialize",
            "table",
            "dynamic",
            "discontiguous",
            "include",
            "output",
            NULL_IS_CONSTANT);
    private static final int MAX_ARITY = 1000;

    /** A mention of a predicate in a directive. Only {@code :- relation} gives columns. */
    record Mention(Named predicate, Span span, @Nullable List<Column> columns, String keyword) {}

    private final List<Mention> mentions = new ArrayList<>();
    private final List<Sentence.Declaration> typed = new ArrayList<>();
    private final List<Node> outputs = new ArrayList<>();
    private final Set<Source> nullIsConstant = new HashSet<>();

    Declarations(List<ParsedSource> sources, Findings findings) {
        for (ParsedSource source : sources) {
            for (Sentence sentence : source.sentences()) {
                if (sentence instanceof Sentence.Directive directive) {
                    findings.attempt(() -> read(directive));
                } else if (sentence instanceof Sentence.Declaration declaration) {
                    typed.add(declaration);
                    findings.trust(declaration.span().source());
                }
            }
        }
    }

    /** The columns that sound {@code :- relation} directives give, by table name, to guide the reading of files. */
    public static Map<String, List<Column>> columnsIn(List<ParsedSource> sources) {
        Map<String, List<Column>> declared = new HashMap<>();
        for (Mention mention : new Declarations(sources, new Findings(List.of())).mentions) {
            if (mention.columns() != null) {
                declared.putIfAbsent(Schema.tableName(mention.predicate().name()), mention.columns());
            }
        }
        return declared;
    }

    /** The columns of a table that says nothing of itself: those that are declared, or else as many as its first use has. */
    public static List<Column> columnsOf(String table, List<ParsedSource> sources) {
        return Optional.ofNullable(columnsIn(sources).get(table))
                .orElseGet(() -> IntStream.range(
                                0,
                                sources.stream()
                                        .flatMap(ParsedSource::nodes)
                                        .filter(node -> node instanceof Node.Compound atom
                                                && Schema.tableName(atom.name()).equals(table))
                                        .mapToInt(atom -> atom.children().size())
                                        .findFirst()
                                        .orElse(0))
                        .mapToObj(i -> new Column(Column.defaultName(i), Type.ANY, false))
                        .toList());
    }

    /** The names of the relations that the sources want written to files. */
    public static List<String> outputsIn(List<ParsedSource> sources) {
        return new Declarations(sources, new Findings(List.of()))
                .outputs.stream()
                        .flatMap(output -> output.functor().stream())
                        .distinct()
                        .toList();
    }

    List<Sentence.Declaration> typed() {
        return typed;
    }

    List<Node> outputs() {
        return outputs;
    }

    List<Mention> mentions() {
        return mentions;
    }

    boolean nullIsConstantIn(Source source) {
        return nullIsConstant.contains(source);
    }

    private void read(Sentence.Directive directive) {
        String keyword = directive.keyword();
        if (!KEYWORDS.contains(keyword)) {
            throw error(
                    directive.span(),
                    "there is no declaration called " + keyword,
                    Spelling.suggest(
                            keyword,
                            KEYWORDS,
                            "the declarations are relation, acyclic, coinductive, materialize, include, output, table, dynamic and discontiguous"));
        } else if (keyword.equals(NULL_IS_CONSTANT)) {
            nullIsConstant.add(directive.span().source());
        } else if (keyword.equals("include")) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    directive.span(),
                    "files are included only on the command line, and a server opens none",
                    "send the whole text, as hornbeam rules put does");
        } else if (directive.items().isEmpty()) {
            throw error(directive.span(), "this declares nothing", "name a predicate after " + keyword);
        }
        for (Node item : directive.items()) {
            for (Node each : item instanceof Node.Bracketed list ? list.children() : List.of(item)) {
                if (keyword.equals("output")) {
                    outputs.add(output(each));
                } else {
                    mentions.add(keyword.equals("relation") ? relation(each) : indicator(each, keyword));
                }
            }
        }
    }

    private static Node output(Node item) {
        Node name = item.split("/").get(0);
        if (!(name instanceof Node.Scalar) || name.functor().isEmpty()) {
            throw error(item.span(), "expected the name of a predicate", "write, for instance, :- output(reach).");
        }
        return name;
    }

    private static Mention indicator(Node item, String keyword) {
        if (item.isOperator("/")
                && item.children().get(0) instanceof Node.Scalar name
                && name.value() instanceof Value.Text text
                && item.children().get(1) instanceof Node.Scalar count
                && count.value() instanceof Value.Int arity
                && arity.number() >= 0
                && arity.number() <= MAX_ARITY) {
            return new Mention(new Named(text.text(), (int) arity.number()), item.span(), null, keyword);
        }
        throw error(
                item.span(),
                "expected a name and a number of arguments, of at most " + MAX_ARITY,
                "write, for instance, :- " + keyword + " path/2.");
    }

    private static Mention relation(Node item) {
        String name = item.functor().orElseThrow(() -> badRelation(item));
        List<Column> columns = new ArrayList<>();
        for (Node column : item.children()) {
            List<Node> parts = column.split(":");
            String columnName = nameOf(parts.get(0)).orElseThrow(() -> badRelation(column));
            if (Column.indexOf(columns, columnName) >= 0) {
                throw error(column.span(), name + " has two columns called " + columnName, "rename one of them");
            }
            columns.add(new Column(columnName, parts.size() == 1 ? Type.ANY : type(parts.get(1)), true));
        }
        return new Mention(new Named(name, columns.size()), item.span(), columns, "relation");
    }

    /** The name of a column, which may begin with a capital. */
    static Optional<String> nameOf(Node node) {
        if (node instanceof Node.Var variable) {
            return Optional.of(variable.name().toLowerCase(Locale.ROOT));
        }
        return node instanceof Node.Scalar ? node.functor() : Optional.empty();
    }

    private static Type type(Node node) {
        List<String> known = Arrays.stream(Type.values())
                .filter(type -> type != Type.RECORD)
                .map(Type::id)
                .toList();
        String name = node.span().text();
        return Type.named(name)
                .orElseThrow(() -> error(
                        node.span(),
                        "there is no type called " + name,
                        Spelling.suggest(name, known, "the types are " + String.join(", ", known))));
    }

    private static InputException badRelation(Node node) {
        return error(
                node.span(), "expected a name here", "write, for instance, :- relation road(src: text, dst: text).");
    }

    private static InputException error(Span place, String message, String remedy) {
        return new InputException(Code.BAD_DECLARATION, place, message, remedy);
    }
}
