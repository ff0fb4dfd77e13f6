package dev.hornbeam.server.cli;

import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.Sentence;
import java.io.IOException;
import java.util.List;

/** A relation that a run writes out whole. */
interface RelationOutput {
    /** The query that gives its rows. */
    Sentence.Question question();

    void write(Result rows, Terminal terminal) throws IOException;

    static Sentence.Question allOf(String relation, List<String> variables, Span place) {
        return new Sentence.Question(
                Node.compound(
                        relation,
                        variables.stream()
                                .<Node>map(name -> new Node.Var(name, place))
                                .toList(),
                        place),
                place);
    }
}
