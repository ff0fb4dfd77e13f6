package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.server.http.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.stream.Stream;

/** A client of one server. {@code headers} alternate between names and values. */
public record Http(String url, List<String> headers) {
    /** A goal that never ends, and grows slowly. */
    public static final String RUNAWAY = """
            {"rules": "n(0). n(Y) :- n(X), X < 3000, Y = X + 1.", "query": "n(A), n(B), n(C), n(D), A + B + C + D < 0"}""";

    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /** A whole response. */
    public record Reply(int status, String body, java.net.http.HttpHeaders headers) {
        public JsonNode json() {
            try {
                return Json.MAPPER.readTree(body);
            } catch (IOException malformed) {
                throw new AssertionError(body, malformed);
            }
        }

        public Reply ok() {
            assertThat(status).as(body).isBetween(200, 201);
            return this;
        }

        public String rows() {
            return ok().json().get("rows").toString();
        }

        public String header(String name) {
            return headers.firstValue(name).orElse("");
        }

        /** The document of a problem that must have this status and code. */
        public JsonNode problem(int expectedStatus, String code) {
            assertThat(status).as(body).isEqualTo(expectedStatus);
            assertThat(header("Content-Type")).isEqualTo("application/problem+json");
            assertThat(json().get("code").asText()).as(body).isEqualTo(code);
            return json();
        }
    }

    public Http(String url) {
        this(url, List.of());
    }

    public Http with(String header, String value) {
        return new Http(
                url, Stream.concat(headers.stream(), Stream.of(header, value)).toList());
    }

    public Reply get(String path) {
        return send("GET", path, "");
    }

    public Reply query(String body) {
        return send("POST", "/v1/query", body);
    }

    public Reply sql(String body) {
        return send("POST", "/v1/sql", body);
    }

    public Reply send(String method, String path, String body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path))
                .method(
                        method,
                        body.isEmpty()
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofString(body));
        if (!headers.isEmpty()) {
            request.headers(headers.toArray(String[]::new));
        }
        try {
            HttpResponse<String> response = CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Reply(response.statusCode(), response.body(), response.headers());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        } catch (InterruptedException interrupted) {
            throw new AssertionError(interrupted);
        }
    }

    /** Sends a query, and leaves it to the caller to read the answer or not. */
    public Socket begin(String query) throws IOException {
        return raw("POST /v1/query HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: "
                + query.length() + "\r\n\r\n" + query);
    }

    public Socket raw(String request) throws IOException {
        Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), URI.create(url).getPort());
        socket.getOutputStream().write(request.getBytes(UTF_8));
        return socket;
    }

    /** The sum of the samples whose name and labels match. There must be one. */
    public double metric(String pattern) {
        List<Double> samples = samples(pattern);
        assertThat(samples).as("the metric %s", pattern).isNotEmpty();
        return samples.stream().mapToDouble(Double::doubleValue).sum();
    }

    public List<Double> samples(String pattern) {
        return get("/metrics")
                .ok()
                .body()
                .lines()
                .filter(line -> line.matches(pattern + " \\S+"))
                .map(line -> Double.valueOf(line.substring(line.lastIndexOf(' '))))
                .toList();
    }
}
