package dev.hornbeam.server.cli;

import com.fasterxml.jackson.databind.JsonNode;

/** An error that a server has already put into words. */
final class RemoteFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final int status;

    RemoteFailure(JsonNode problem) {
        super(problem.path("text").asText("error: " + problem.path("detail").asText()));
        boolean refused =
                problem.path("status").asInt() == 401 || problem.path("status").asInt() == 403;
        this.status = switch (refused ? "" : problem.path("kind").asText()) {
            case "input" -> Invocation.BAD_INPUT;
            case "limit" -> Invocation.LIMIT_REACHED;
            default -> Invocation.STORAGE_OR_NETWORK;
        };
    }
}
