package dev.hornbeam.server.http;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Span;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** Errors as RFC 9457 problem documents. */
final class Problems {
    /** A status and its document. */
    record Problem(int status, Map<String, Object> document) {}

    private Problems() {}

    /** {@code aboutPath} says that a missing table is the resource that the URL names. */
    static Problem of(HornbeamException failure, boolean aboutPath) {
        Diagnostic error = failure.firstError();
        Problem problem = problem(
                error.code() == Code.UNKNOWN_TABLE && aboutPath ? 404 : status(error),
                error.code().id(),
                error.message());
        problem.document().putAll(describe(error));
        problem.document()
                .put(
                        "kind",
                        failure instanceof InputException
                                ? "input"
                                : failure instanceof LimitException ? "limit" : "storage");
        problem.document()
                .put(
                        "diagnostics",
                        failure.diagnostics().stream().map(Problems::describe).toList());
        problem.document().put("text", failure.getMessage());
        return problem;
    }

    static Problem internal() {
        return problem(500, "internal_error", "an internal error occurred; the server's log has the details");
    }

    /** Answers the requests that Jetty itself refuses, such as those with a malformed URL. */
    static boolean fromJetty(Request request, Response response, Callback callback) throws IOException {
        Problem problem = response.getStatus() >= 500
                ? internal()
                : problem(
                        response.getStatus(),
                        Code.BAD_REQUEST.id(),
                        "the request is not valid HTTP, or its URL or headers are too long");
        response.getHeaders().put("Content-Type", "application/problem+json");
        Content.Sink.write(response, true, Json.MAPPER.writeValueAsString(problem.document()), callback);
        return true;
    }

    static Map<String, Object> describe(Diagnostic diagnostic) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("code", diagnostic.code().id());
        fields.put("detail", diagnostic.message());
        fields.put("remedy", diagnostic.remedy());
        Span place = diagnostic.place();
        if (place != null) {
            fields.put("source", place.file());
            fields.put("line", place.line());
            fields.put("column", place.column());
            fields.put("length", place.end() - place.start());
        }
        return fields;
    }

    private static Problem problem(int status, String code, String detail) {
        Map<String, Object> document = new LinkedHashMap<>();
        document.put("type", "about:blank");
        document.put("title", HttpStatus.getMessage(status));
        document.put("status", status);
        document.put("code", code);
        document.put("detail", detail);
        return new Problem(status, document);
    }

    /** A query that passes a limit is the client's to change, so it is no 5xx; and 503 would make Avatica's driver retry for ever. */
    private static int status(Diagnostic error) {
        return switch (error.code()) {
            case UNAUTHORIZED -> 401;
            case FORBIDDEN -> 403;
            case NOT_FOUND, SESSION_ENDED -> 404;
            case METHOD_NOT_ALLOWED -> 405;
            case NOT_ACCEPTABLE -> 406;
            case REQUEST_TIMEOUT -> 408;
            case CURSOR_EXPIRED -> 410;
            case PRECONDITION_FAILED -> 412;
            case UNSUPPORTED_MEDIA_TYPE -> 415;
            case ALREADY_EXISTS, BREAKS_RULE, CONFLICT, UNIQUE_VIOLATION, FOREIGN_KEY_VIOLATION, CANCELLED -> 409;
            case INPUT_LIMIT -> error.place() == null ? 413 : 422;
            case TIME_LIMIT, MEMORY_LIMIT, ROUND_LIMIT, IDEMPOTENCY_KEY_REUSED -> 422;
            case BUSY, NETWORK_FAILURE -> 429;
            case STORAGE_FAILURE, DATABASE_DAMAGED -> 500;
            default -> 400;
        };
    }
}
