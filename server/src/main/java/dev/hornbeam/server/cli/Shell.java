package dev.hornbeam.server.cli;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.command.option.OutputOptions;
import dev.hornbeam.command.output.OutlineOutput;
import dev.hornbeam.command.output.TableOutput;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.sql.statement.SqlStatement;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs what is typed at the prompt. Rules and facts typed there last until the shell ends. */
final class Shell {
    private static final String HELP = """
    reach(oslo, Y).               ask a goal
    SELECT * FROM road;           run SQL
    near(X) :- road(oslo, X, _).  add a rule, for this shell alone; SQL sees it too
    near(oslo) :- true.           add a fact; for a new relation, near(oslo). will do
    why reach(oslo, bodo).        show a proof, or why there is none
    explain reach(oslo, Y).       show the plan; with explain analyze, what each rule costs
    \\tables  \\rules  \\forget      list the relations; show or forget the rules typed here
    \\timing  \\quit                switch timing on or off; leave, as Ctrl-D does
    Tab completes a name. Ctrl-C cancels a query, or clears the line.
    """;

    private final Backend backend;
    private final OutputOptions output;
    private final QueryOptions options;
    private final Terminal terminal;
    private final List<Source> rules = new ArrayList<>();
    private boolean timing;
    private boolean ended;

    Shell(Backend backend, OutputOptions output, QueryOptions options, Terminal terminal) {
        this.backend = backend;
        this.output = output;
        this.options = options;
        this.terminal = terminal;
        this.timing = terminal.interactive();
        backend.startSession();
    }

    boolean hasEnded() {
        return ended;
    }

    /** The names that may be completed. */
    Set<String> names() {
        Set<String> names = new TreeSet<>();
        backend.relations().forEach((name, relation) -> {
            names.add(name);
            names.addAll(relation.columns());
        });
        rules.forEach(source -> names.addAll(Parser.program(source).names()));
        return names;
    }

    void run(ShellInput input) throws IOException {
        switch (input.kind()) {
            case COMMAND -> command(input.text());
            case RULES -> addOrAsk(Parser.program(new Source("<input " + (rules.size() + 1) + ">", input.text())));
            default -> {
                long start = System.nanoTime();
                ProgressLine.during(terminal, backend::progress, shown -> ask(input, shown));
                terminal.out().flush();
                if (timing) {
                    terminal.err().printf(Locale.ROOT, "%.3f s%n", (System.nanoTime() - start) / 1e9);
                }
            }
        }
        terminal.out().flush();
    }

    private void ask(ShellInput input, Terminal shown) throws IOException {
        Source source = new Source("<input>", input.text());
        switch (input.kind()) {
            case WHY -> backend.why(source, rules, options, OutlineOutput.TEXT, shown.out());
            case EXPLAIN, ANALYZE ->
                shown.print(backend.explain(source, rules, options, input.kind() == ShellInput.Kind.ANALYZE));
            case SQL -> {
                for (SqlStatement statement : SqlStatement.parseAll(source)) {
                    SqlCommand.show(
                            statement,
                            backend.sql(statement, List.of(), rules, options.timeout()),
                            output,
                            true,
                            shown);
                }
            }
            default -> output.printAnswers(backend.query(source, rules, options), shown);
        }
    }

    private void addOrAsk(ParsedSource typed) throws IOException {
        String fact = TypedRules.loneFactIn(typed).orElse(null);
        if (fact == null) {
            add(typed, "");
            return;
        }
        Map<String, Backend.Listed> stored = backend.relations();
        if (isQuestion(fact, stored.get(fact))) {
            run(new ShellInput(ShellInput.Kind.GOAL, typed.source().text()));
            return;
        }
        add(typed, stored.containsKey(fact) ? "" : Spelling.suggest(fact, stored.keySet(), ""));
        if (!terminal.interactive() && stored.containsKey(fact)) {
            terminal.err().println("note: added a fact to " + fact + ", for this shell alone; to ask, begin with ?-");
        }
    }

    /**
     * Whether what looks like one fact is meant as a question: it is about a relation that has its rows already. A script may
     * still add to a table that way, as it cannot be asked what it meant.
     */
    private boolean isQuestion(String name, Backend.@Nullable Listed stored) {
        return !TypedRules.giveFactsTo(name, rules)
                && (TypedRules.ground(name, rules)
                        || (stored != null && (stored.isDerived() || terminal.interactive())));
    }

    /** Rules with an error are not kept, since they would fail every later goal. {@code hint} may be empty. */
    private void add(ParsedSource typed, String hint) throws IOException {
        Source source = typed.source();
        backend.explain(
                new Source("<input>", "true"),
                Stream.concat(rules.stream(), Stream.of(source)).toList(),
                options,
                false);
        rules.add(source);
        if (terminal.interactive()) {
            terminal.print(
                    "added, for this shell alone" + (source.text().contains(":-") ? "" : "; to ask, begin with ?-")
                            + (hint.isEmpty() ? "" : "; " + hint) + "\n");
        }
        for (Sentence sentence : typed.sentences()) {
            if (sentence instanceof Sentence.Question question) {
                run(new ShellInput(ShellInput.Kind.GOAL, question.span().text()));
            }
        }
    }

    private void command(String name) throws IOException {
        switch (Texts.lower(name)) {
            case "" -> {}
            case "q", "quit", "exit" -> ended = true;
            case "?", "h", "help" -> terminal.print(HELP);
            case "d", "tables" ->
                terminal.print(backend.relations().entrySet().stream()
                        .map(relation -> TableOutput.printable(relation.getKey() + "("
                                        + String.join(", ", relation.getValue().columns()) + ")")
                                + "\n")
                        .collect(joining()));
            case "rules" ->
                terminal.print(
                        rules.stream().map(source -> source.text() + "\n").collect(joining()));
            case "forget" -> rules.clear();
            case "timing" -> {
                timing = !timing;
                terminal.print("timing is " + (timing ? "on" : "off") + "\n");
            }
            default ->
                throw new InputException(
                        Code.BAD_REQUEST, "there is no command \\" + name, "\\help lists those there are");
        }
    }
}
