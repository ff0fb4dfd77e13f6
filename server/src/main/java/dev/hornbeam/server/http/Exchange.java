package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hornbeam.database.Caller;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.StoredProgram;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.server.guard.ServerOptions;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.Snapshot;
import java.io.IOException;
import java.io.OutputStream;
import java.net.StandardSocketOptions;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.BufferUtil;
import org.jspecify.annotations.Nullable;

/** One request and its response. */
final class Exchange {
    static final String NDJSON = "application/x-ndjson";

    private static final Duration PATIENCE_BEFORE_PROBING = Duration.ofMillis(150);
    private static final Pattern JSON_TYPE = Pattern.compile("(?i)application/(.*\\+)?json\\b.*");

    private final Request request;
    private final Response response;
    private final RequestBody body;
    private final long startNanos = System.nanoTime();
    private final ResponseBody out;
    private final Budget memory;
    private Budget.Slot slot = Budget.Slot.NONE;
    private String name = "";
    private Caller caller = new Caller("", false, this::watch);
    private @Nullable Session session;
    private @Nullable Budget watched;
    private boolean finished;

    /** Whether probing has taken a byte of the next request. */
    private boolean hasReadAhead;

    /** {@code memory} pays for the body and what is made of it, and is released when the exchange finishes. */
    Exchange(Request request, Response response, ServerOptions.Capacity capacity, Budget memory) {
        this.memory = memory;
        this.request = request;
        this.response = response;
        this.body = new RequestBody(request, capacity, memory);
        this.out = new ResponseBody(response, this::describeSession, this::stopProbing, this::closeIfProbed);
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

    Optional<Session> session() {
        return Optional.ofNullable(session);
    }

    void setSession(Session named) {
        session = named;
    }

    /** A problem is sent only after this, when another request may have the session. */
    void leaveSession() {
        describeSession();
        session = null;
    }

    private void describeSession() {
        if (session != null && !response.isCommitted()) {
            header(Sessions.STATE_HEADER, Sessions.stateOf(session));
        }
    }

    Duration age() {
        return Duration.ofNanos(System.nanoTime() - startNanos);
    }

    /** All lines of a header, as one list. */
    @Nullable
    String requestHeader(String header) {
        List<String> lines = request.getHeaders().getValuesList(header);
        return lines.isEmpty() ? null : String.join(", ", lines);
    }

    boolean onlyReads() {
        return method().equals("GET") || method().equals("HEAD");
    }

    /** The type that suits the client best. The first is the usual one. */
    String choose(String... offered) {
        header("Vary", "Accept");
        String accept = Objects.toString(requestHeader("Accept"), "*/*");
        return accept.equals("*/*") ? offered[0] : Negotiation.choose(accept, offered);
    }

    /** Tells this request from another, by its method, URL and body. */
    long digest() throws IOException {
        return body.digest(method() + " " + request.getHttpURI().getPathQuery() + "\n");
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

    Meter memory() {
        return memory;
    }

    /** The jobs that it starts from now on work in this slot. */
    void occupy(Budget.Slot own) {
        slot = own;
    }

    EndPoint endPoint() {
        return request.getConnectionMetaData().getConnection().getEndPoint();
    }

    Jobs.Job startJob(Database database, String text, Duration timeout) {
        Jobs.Job job = database.jobs()
                .start(text, caller.name(), Objects.toString(requestHeader("Hornbeam-Tag"), ""), timeout);
        watch(job.budget());
        header("Hornbeam-Query-Id", String.valueOf(job.id()));
        return job;
    }

    /** The state that its session sees, or else the latest. */
    Lease lease(Database database, Budget budget) {
        return session == null ? database.store().lease() : session.lease(budget);
    }

    /** Reads that state, and tells the client which it was. */
    <T> T read(Database database, BiFunction<Snapshot, StoredProgram, T> reader) {
        try (Lease lease = lease(database, memory)) {
            sawCommit(lease.snapshot().commit());
            return reader.apply(
                    lease.snapshot(), database.program(lease.snapshot().structure()));
        }
    }

    void sawCommit(long commit) {
        header("Hornbeam-Commit", String.valueOf(commit));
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
        out.sendInstead(bytes);
    }

    void send(Reply reply) throws IOException {
        if (reply.isTruncated()) {
            header("Hornbeam-Truncated", "true");
        }
        send(reply.status(), reply.type(), reply.body());
    }

    void sendNothing(int status) throws IOException {
        response.setStatus(status);
        out.sendInstead(new byte[0]);
    }

    /** Sends what has been written of the body, and leaves it open. */
    void sendNow() throws IOException {
        out.sendNow();
    }

    void sendText(String contentType, String text) throws IOException {
        send(200, contentType, text.getBytes(UTF_8));
    }

    void sendJson(int status, Object value) throws IOException {
        send(Reply.json(status, value));
    }

    /** Returns false if rows have gone out already. The problem then follows them, and the caller must break the connection off. */
    boolean sendProblem(Problems.Problem problem) throws IOException {
        byte[] document = (Json.MAPPER.writeValueAsString(problem.document()) + "\n").getBytes(UTF_8);
        if (response.isCommitted()) {
            // A quote that is never closed makes a reader of CSV fail too, and one of NDJSON who sees no chunks.

            String type = Objects.toString(response.getHeaders().get("Content-Type"), "");
            out.write((type.startsWith("text/csv") || (type.equals(NDJSON) && !isChunked()) ? "\n\"" : "\n")
                    .getBytes(UTF_8));
            out.write(document);
            out.sendNow();
            return false;
        }
        if (problem.status() == 429) {
            header("Retry-After", "1");
        }
        if (!body.discard()) {
            header("Connection", "close");
        }
        List.of("Content-Disposition", "Hornbeam-Next", "Hornbeam-Truncated").forEach(response.getHeaders()::remove);
        send(problem.status(), "application/problem+json", document);
        return true;
    }

    private boolean isChunked() {
        return request.getConnectionMetaData().getHttpVersion() == HttpVersion.HTTP_1_1;
    }

    /** Without chunks a response ends where the connection does, so only a reset shows that it is not whole. */
    void resetOnClosing() {
        EndPoint inner = endPoint();
        while (inner instanceof EndPoint.Wrapper wrapper) {
            inner = wrapper.unwrap();
        }
        if (!isChunked() && inner.getTransport() instanceof SocketChannel socket) {
            try {
                socket.setOption(StandardSocketOptions.SO_LINGER, 0);
            } catch (IOException closedAlready) {
                // The client has gone.
            }
        }
    }

    private synchronized void watch(Budget budget) {
        watched = budget;
        budget.occupy(slot);
    }

    /** Jetty does not read while a request is being handled, so only reading shows that the client has closed its end. */
    synchronized void cancelIfAbandoned() {
        if (finished || watched == null || age().compareTo(PATIENCE_BEFORE_PROBING) < 0) {
            return;
        }
        try {
            int read = endPoint().fill(BufferUtil.allocate(1));
            if (read < 0) {
                watched.cancel();
            } else if (read > 0) {
                // That byte was the start of a pipelined request, which the client will have to send again.
                hasReadAhead = true;
                watched = null;
            }
        } catch (IOException reset) {
            requireNonNull(watched).cancel();
        }
    }

    /** Once the client has the end it may send its next request, which must not be probed. */
    private synchronized void stopProbing() {
        finished = true;
    }

    private synchronized void closeIfProbed() {
        if (hasReadAhead) {
            endPoint().close();
        }
    }

    void finish() {
        stopProbing();
        body.close();
        memory.release();
    }
}
