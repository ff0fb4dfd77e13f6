package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.server.http.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URLEncoder;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import javax.net.ssl.SSLHandshakeException;
import org.jspecify.annotations.Nullable;

/** Makes HTTP requests to a Hornbeam server. A request is never sent twice. */
final class ServerClient {
    private static final int CONNECT_TIMEOUT_MILLIS = 10_000;

    /** Writes a request's body. */
    interface Body {
        void writeTo(OutputStream out) throws IOException;
    }

    private final String url;
    private final String token;
    private volatile @Nullable HttpURLConnection current;
    private String session = "";
    private String sessionState = "";

    /** Marks the latest request, for finding it among those that are running. */
    private volatile String tag = "";

    ServerClient(String url, String token) {
        this.url = url.replaceFirst("/+$", "");
        this.token = token;
    }

    /** A client for requests beside this one's, in no session. */
    ServerClient beside() {
        return new ServerClient(url, token);
    }

    String session() {
        return session;
    }

    /** Empty for none. */
    void useSession(String id) {
        session = id;
        sessionState = "";
    }

    /** What the server last said of the session; empty if nothing. */
    String sessionState() {
        return sessionState;
    }

    String tag() {
        return tag;
    }

    static String segment(String name) {
        return URLEncoder.encode(name, UTF_8).replace("+", "%20");
    }

    /** The body of a successful answer. */
    InputStream send(
            String method, String path, Map<String, String> parameters, String contentType, @Nullable Body body) {
        return send(method, path, parameters, contentType, body, "application/json");
    }

    /** The same as plain text, for a body of JSON or none. */
    String text(String method, String path, Map<String, String> parameters, @Nullable Body body) {
        try (InputStream in = send(method, path, parameters, "application/json", body, "text/plain")) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException failure) {
            throw broken(failure);
        }
    }

    private InputStream send(
            String method,
            String path,
            Map<String, String> parameters,
            String contentType,
            @Nullable Body body,
            String accepted) {
        String query = parameters.entrySet().stream()
                .map(entry -> entry.getKey() + "=" + segment(entry.getValue()))
                .collect(joining("&"));
        try {
            HttpURLConnection http = (HttpURLConnection) URI.create(url + path + (query.isEmpty() ? "" : "?" + query))
                    .toURL()
                    .openConnection();
            current = http;
            http.setRequestMethod(method);
            http.setInstanceFollowRedirects(false);
            http.setConnectTimeout(CONNECT_TIMEOUT_MILLIS);
            http.setRequestProperty("Accept", accepted);
            tag = Long.toHexString(ThreadLocalRandom.current().nextLong());
            http.setRequestProperty("Hornbeam-Tag", tag);
            if (!token.isEmpty()) {
                http.setRequestProperty("Authorization", "Bearer " + token);
            }
            if (!session.isEmpty()) {
                http.setRequestProperty("Hornbeam-Session", session);
            }
            if (body != null) {
                http.setDoOutput(true);
                http.setChunkedStreamingMode(1 << 16);
                http.setRequestProperty("Content-Type", contentType);
                try (OutputStream out = http.getOutputStream()) {
                    body.writeTo(out);
                }
            }
            return answer(http);
        } catch (IOException failure) {
            throw broken(failure);
        } catch (IllegalArgumentException malformed) {
            throw new UsageException("--db is not a valid URL; write one such as http://localhost:8642");
        }
    }

    JsonNode json(String method, String path, Map<String, String> parameters, String contentType, @Nullable Body body) {
        try (InputStream in = send(method, path, parameters, contentType, body)) {
            return Json.MAPPER.readTree(in);
        } catch (IOException failure) {
            throw broken(failure);
        }
    }

    /** Drops the request under way, which makes the server cancel it. */
    void abort() {
        Optional.ofNullable(current).ifPresent(HttpURLConnection::disconnect);
    }

    StorageException broken(IOException failure) {
        return new StorageException(
                Code.NETWORK_FAILURE,
                "no whole answer came from " + url + ": " + FileProblems.reason(failure),
                failure instanceof SSLHandshakeException
                        ? "to trust its certificate, give a store that holds it in HORNBEAM_JAVA_OPTS, as docs/operations.md shows"
                        : "check that a Hornbeam server is running there",
                failure);
    }

    private InputStream answer(HttpURLConnection http) throws IOException {
        int status = http.getResponseCode();
        sessionState = Objects.toString(http.getHeaderField("Hornbeam-Session-State"), sessionState);
        if (status / 100 == 2) {
            return http.getInputStream();
        } else if (status == HttpURLConnection.HTTP_UNAUTHORIZED) {
            throw new StorageException(
                    Code.UNAUTHORIZED,
                    url + (token.isEmpty() ? " needs a token" : " does not accept this token"),
                    "name a file that holds its token with --token-file",
                    null);
        } else if (!"application/problem+json".equals(http.getContentType()) || http.getErrorStream() == null) {
            throw new IOException("it answered with status " + status);
        }
        try (InputStream problem = http.getErrorStream()) {
            throw new RemoteFailure(Json.MAPPER.readTree(problem));
        }
    }
}
