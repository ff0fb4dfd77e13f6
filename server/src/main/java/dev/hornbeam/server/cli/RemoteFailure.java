package dev.hornbeam.server.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.command.run.Invocation;
import dev.hornbeam.command.run.ReportedFailure;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import java.util.List;

/** An error that a server has already put into words. */
final class RemoteFailure extends ReportedFailure {
    private static final long serialVersionUID = 1L;

    final String code;
    private final transient JsonNode diagnostics;

    RemoteFailure(JsonNode problem) {
        super(problem.path("text").asText("error: " + problem.path("detail").asText()), statusOf(problem));
        this.code = problem.path("code").asText();
        this.diagnostics = problem.path("diagnostics");
    }

    /** The server saw one statement, and does not know which file and line that came from. */
    RuntimeException placedIn(Source statement) {
        JsonNode first = diagnostics.path(0);
        List<String> lines = List.of(statement.text().split("(?<=\n)", -1));
        int line = first.path("line").asInt() - 1;
        if (status != Invocation.BAD_INPUT
                || diagnostics.size() != 1
                || !first.path("source").asText().equals("<sql>")
                || line < 0
                || line >= lines.size()) {
            return this;
        }
        int start = String.join("", lines.subList(0, line)).length()
                + lines.get(line).offsetByCodePoints(0, first.path("column").asInt() - 1);
        return new InputException(
                Code.BAD_REQUEST,
                new Span(
                        statement,
                        start,
                        Math.min(
                                statement.text().length(),
                                start + first.path("length").asInt())),
                first.path("detail").asText(),
                first.path("remedy").asText());
    }

    private static int statusOf(JsonNode problem) {
        boolean refused =
                problem.path("status").asInt() == 401 || problem.path("status").asInt() == 403;
        return switch (refused ? "" : problem.path("kind").asText()) {
            case "input" -> Invocation.BAD_INPUT;
            case "limit" -> Invocation.LIMIT_REACHED;
            default -> Invocation.STORAGE_OR_NETWORK;
        };
    }
}
