package dev.hornbeam.server.cli;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.server.output.OutlineOutput;
import dev.hornbeam.server.output.TableOutput;
import dev.hornbeam.sql.statement.SqlStatement;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Runs what is typed at the prompt. Rules and facts typed there last until the shell ends. */
final class Shell {
    private static final String HELP = """
    reach(oslo, Y).               ask a goal; one with no variables needs ?- in front
    SELECT * FROM road;           run SQL
    near(X) :- road(oslo, X, _).  add a rule or a fact, for this shell alone
    why reach(oslo, bodo).        show a proof, or why there is none
    explain reach(oslo, Y).       show the plan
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
        backend.relations().forEach((name, columns) -> {
            names.add(name);
            names.addAll(columns);
        });
        rules.forEach(source -> names.addAll(Parser.program(source).names()));
        return names;
    }

    void run(ShellInput input) throws IOException {
        long start = System.nanoTime();
        Source source = new Source("<input>", input.text());
        switch (input.kind()) {
            case COMMAND -> command(input.text());
            case GOAL -> output.printAnswers(backend.query(source, rules, options), terminal);
            case WHY -> backend.why(source, rules, options, OutlineOutput.TEXT, terminal.out());
            case EXPLAIN -> terminal.print(backend.explain(source, rules, options));
            case RULES -> add(new Source("<input " + (rules.size() + 1) + ">", input.text()));
            case SQL -> {
                for (SqlStatement statement : SqlStatement.parseAll(source)) {
                    SqlCommand.show(
                            statement, backend.sql(statement, List.of(), options.timeout()), output, true, terminal);
                }
            }
        }
        terminal.out().flush();
        if (timing && input.kind() != ShellInput.Kind.COMMAND && input.kind() != ShellInput.Kind.RULES) {
            terminal.err().printf(Locale.ROOT, "%.3f s%n", (System.nanoTime() - start) / 1e9);
        }
    }

    /** Rules with an error are not kept, since they would fail every later goal. */
    private void add(Source source) throws IOException {
        backend.explain(
                new Source("<input>", "true"),
                Stream.concat(rules.stream(), Stream.of(source)).toList(),
                options);
        rules.add(source);
        if (terminal.interactive()) {
            terminal.print("added, for this shell alone"
                    + (source.text().contains(":-") ? "" : "; to ask, begin with ?-") + "\n");
        }
        for (Sentence sentence : Parser.program(source).sentences()) {
            if (sentence instanceof Sentence.Question question) {
                run(new ShellInput(ShellInput.Kind.GOAL, question.span().text()));
            }
        }
    }

    private void command(String name) throws IOException {
        switch (name.toLowerCase(Locale.ROOT)) {
            case "" -> {}
            case "q", "quit", "exit" -> ended = true;
            case "?", "h", "help" -> terminal.print(HELP);
            case "d", "tables" ->
                terminal.print(backend.relations().entrySet().stream()
                        .map(relation -> TableOutput.printable(
                                        relation.getKey() + "(" + String.join(", ", relation.getValue()) + ")")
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
