package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hornbeam.database.Caller;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.server.guard.ServerOptions;
import dev.hornbeam.storage.store.Transaction;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.BufferUtil;
import org.jspecify.annotations.Nullable;

/** One request and its response. */
final class Exchange {
    private static final Duration PATIENCE_BEFORE_PROBING = Duration.ofMillis(150);
    private static final Pattern JSON_TYPE = Pattern.compile("(?i)application/(.*\\+)?json\\b.*");
    private static final Map<String, String> RESOURCE_TYPES = Map.of(
            "json",
            "application/json",
            "html",
            "text/html",
            "js",
            "text/javascript",
            "css",
            "text/css",
            "svg",
            "image/svg+xml");

    private final Request request;
    private final Response response;
    private final RequestBody body;
    private final long startNanos = System.nanoTime();
    private final ResponseBody out;
    private String name = "";
    private Caller caller = new Caller("", false, this::watch);
    private @Nullable Budget watched;
    private boolean finished;

    Exchange(Request request, Response response, ServerOptions.Capacity capacity) {
        this.request = request;
        this.response = response;
        this.body = new RequestBody(request, capacity);
        this.out = new ResponseBody(response);
        // A long query is not an idle connection. A read or write that stalls still times out.
        request.addIdleTimeoutListener(timeout -> false);
        header("X-Content-Type-Options", "nosniff");
        header("Cache-Control", "no-store");
    }

    String method() {
        return request.getMethod();
    }

    String path() {
        String path = request.getHttpURI().getDecodedPath();
        return path.length() > 1 && path.endsWith("/") ? path.substring(0, path.length() - 1) : path;
    }

    /** The last segment of the path, where the route gives it a name. */
    String name() {
        return name;
    }

    boolean isNamed() {
        return !name.isEmpty();
    }

    void setName(String segment) {
        name = segment;
    }

    Caller caller() {
        return caller;
    }

    void setCaller(String who, boolean mayWrite) {
        caller = new Caller(who, mayWrite, this::watch);
    }

    Duration age() {
        return Duration.ofNanos(System.nanoTime() - startNanos);
    }

    @Nullable
    String requestHeader(String header) {
        return request.getHeaders().get(header);
    }

    boolean accepts(String type) {
        return Objects.toString(requestHeader("Accept"), "").contains(type);
    }

    boolean hasJsonBody() {
        return JSON_TYPE
                .matcher(Objects.toString(requestHeader("Content-Type"), ""))
                .matches();
    }

    /** The parameters in the URL. One that is not among {@code known} is refused, so that a misspelt option is not ignored. */
    Map<String, String> parameters(Collection<String> known) {
        Map<String, String> found = new HashMap<>();
        try {
            Request.extractQueryParameters(request, UTF_8)
                    .forEach(field -> found.put(field.getName(), String.join(",", field.getValues())));
        } catch (RuntimeException malformed) {
            throw new InputException(Code.BAD_REQUEST, "the query string is not valid", "percent-encode it as UTF-8");
        }
        Json.requireKnown(found.keySet(), known, "parameter");
        return found;
    }

    RequestBody body() {
        return body;
    }

    void receiveBody(boolean isUpload) throws IOException {
        body.receive(isUpload && !hasJsonBody());
    }

    EndPoint endPoint() {
        return request.getConnectionMetaData().getConnection().getEndPoint();
    }

    Jobs.Job startJob(Database database, String text, Duration timeout) {
        Jobs.Job job = database.jobs().start(text, caller.name(), timeout);
        watch(job.budget());
        header("Hornbeam-Query-Id", String.valueOf(job.id()));
        return job;
    }

    /** Runs a write as a job of its own. */
    <T> T write(Database database, BiFunction<Transaction, Budget, T> work) {
        try (Jobs.Job job = startJob(database, method() + " " + path(), Duration.ZERO)) {
            return database.write(job.budget(), transaction -> {
                // The timeout is for queries and for waiting. A load takes as long as its file needs.
                job.budget().pause();
                return work.apply(transaction, job.budget());
            });
        }
    }

    void header(String header, String value) {
        response.getHeaders().put(header, value);
    }

    /** The body. Nothing is sent until a good deal has been written or it is closed, so an early failure still gets its status. */
    OutputStream respond(int status, String contentType) {
        response.setStatus(status);
        header("Content-Type", contentType.startsWith("text/") ? contentType + "; charset=utf-8" : contentType);
        return out;
    }

    void send(int status, String contentType, byte[] bytes) throws IOException {
        respond(status, contentType);
        out.sendWhole(bytes);
    }

    void sendText(String contentType, String text) throws IOException {
        send(200, contentType, text.getBytes(UTF_8));
    }

    void sendJson(int status, Object value) throws IOException {
        send(status, "application/json", (Json.MAPPER.writeValueAsString(value) + "\n").getBytes(UTF_8));
    }

    void sendResource(String file) throws IOException {
        try (InputStream resource =
                file.matches("[a-z/-]+\\.[a-z]+") ? Exchange.class.getResourceAsStream(file) : null) {
            String type = RESOURCE_TYPES.get(file.substring(file.lastIndexOf('.') + 1));
            if (resource == null || type == null) {
                throw new InputException(Code.NOT_FOUND, "there is no such file", "");
            }
            header("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'");
            send(200, type, resource.readAllBytes());
        }
    }

    /** Returns false if rows have gone out already. The problem then follows them, and the caller must break the connection off. */
    boolean sendProblem(Problems.Problem problem) throws IOException {
        byte[] document = (Json.MAPPER.writeValueAsString(problem.document()) + "\n").getBytes(UTF_8);
        if (response.isCommitted()) {
            // The quote that is never closed makes a CSV reader fail too.
            out.write((Objects.toString(response.getHeaders().get("Content-Type"), "")
                                    .startsWith("text/csv")
                            ? "\n\""
                            : "\n")
                    .getBytes(UTF_8));
            out.write(document);
            out.sendBuffered(false);
            return false;
        }
        if (problem.status() == 429) {
            header("Retry-After", "1");
        }
        body.discard();
        response.getHeaders().remove("Content-Disposition");
        send(problem.status(), "application/problem+json", document);
        return true;
    }

    private synchronized void watch(Budget budget) {
        watched = budget;
    }

    /** Jetty does not read while a request is being handled, so only reading shows that the client has closed its end. */
    synchronized void cancelIfAbandoned() {
        if (finished || watched == null || out.isEnding() || age().compareTo(PATIENCE_BEFORE_PROBING) < 0) {
            return;
        }
        try {
            int read = endPoint().fill(BufferUtil.allocate(1));
            if (read < 0) {
                watched.cancel();
            } else if (read > 0) {
                // That byte was the start of a pipelined request, which the client will have to send again.
                out.closeConnectionAfterwards(endPoint());
                watched = null;
            }
        } catch (IOException reset) {
            requireNonNull(watched).cancel();
        }
    }

    synchronized void finish() {
        finished = true;
        body.close();
    }

    /** Buffers the start of a response. */
    private final class ResponseBody extends OutputStream {
        private static final int HELD_BYTES = 1 << 16;

        private final Response to;
        private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
        private boolean ending;
        private @Nullable EndPoint toClose;

        ResponseBody(Response to) {
            this.to = to;
        }

        boolean isEnding() {
            return ending;
        }

        void closeConnectionAfterwards(EndPoint endPoint) {
            toClose = endPoint;
        }

        @Override
        public void write(int oneByte) throws IOException {
            write(new byte[] {(byte) oneByte}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            buffer.write(bytes, offset, length);
            if (buffer.size() >= HELD_BYTES) {
                sendBuffered(false);
            }
        }

        void sendWhole(byte[] bytes) throws IOException {
            buffer.reset();
            send(bytes, true);
        }

        void sendBuffered(boolean last) throws IOException {
            byte[] bytes = buffer.toByteArray();
            buffer.reset();
            send(bytes, last);
        }

        private void send(byte[] bytes, boolean last) throws IOException {
            // Once the client has the end it may send its next request, which must not be probed.
            synchronized (Exchange.this) {
                ending = last;
            }
            Content.Sink.write(to, last, ByteBuffer.wrap(bytes));
            if (last && toClose != null) {
                toClose.close();
            }
        }

        @Override
        public void close() throws IOException {
            sendBuffered(true);
        }
    }
}
