package dev.hornbeam.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URL;
import java.sql.SQLException;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.calcite.avatica.remote.ProtobufTranslation;
import org.apache.calcite.avatica.remote.ProtobufTranslationImpl;
import org.apache.calcite.avatica.remote.Service;

/** Sends requests as protobuf over HTTP. Each has an id, so one whose answer was lost can be sent again without being run again. */
public final class HttpTransport implements Transport {
    public static final String REQUEST_ID = "Hornbeam-Request-Id";

    private static final int ATTEMPTS = 3;
    private static final int CONNECT_TIMEOUT_MILLIS = 10_000;
    private static final ProtobufTranslation PROTOBUF = new ProtobufTranslationImpl();

    private final URL endpoint;
    private final String token;
    private final String idPrefix = UUID.randomUUID() + ":";
    private final AtomicLong requests = new AtomicLong();

    HttpTransport(String server, String token) throws SQLException {
        try {
            URI base = URI.create(server.replaceFirst("/+$", ""));
            if (base.getHost() == null
                    || base.getQuery() != null
                    || base.getUserInfo() != null
                    || !token.matches("[ -~]*")) {
                throw new IllegalArgumentException();
            }
            this.endpoint = URI.create(base + "/avatica").toURL();
        } catch (IOException | IllegalArgumentException malformed) {
            throw SqlStates.exception(
                    "the URL must be jdbc:hornbeam:http://HOST:PORT, and the password a token of plain ASCII",
                    "08001",
                    null);
        }
        this.token = token;
    }

    @Override
    public Service.Response send(Service.Request request, int timeoutMillis) throws SQLException {
        String id = idPrefix + requests.incrementAndGet();
        for (int attempt = 1; ; attempt++) {
            try {
                return post(PROTOBUF.serializeRequest(request), id, timeoutMillis);
            } catch (IOException failure) {
                if (attempt == 1 && failure instanceof ConnectException) {
                    throw SqlStates.exception(
                            "cannot reach " + endpoint.getAuthority() + "; is the server running?", "08001", failure);
                } else if (attempt == ATTEMPTS || failure instanceof SocketTimeoutException) {
                    throw SqlStates.exception(
                            "the connection to " + endpoint.getAuthority()
                                    + " failed, so a write may or may not have happened: " + failure.getMessage(),
                            "08006",
                            failure);
                }
            }
        }
    }

    private Service.Response post(byte[] body, String id, int timeoutMillis) throws IOException, SQLException {
        HttpURLConnection http = (HttpURLConnection) endpoint.openConnection();
        http.setDoOutput(true);
        http.setInstanceFollowRedirects(false);
        http.setConnectTimeout(timeoutMillis > 0 ? timeoutMillis : CONNECT_TIMEOUT_MILLIS);
        http.setReadTimeout(timeoutMillis);
        http.setRequestProperty("Content-Type", "application/octet-stream");
        http.setRequestProperty(REQUEST_ID, id);
        if (!token.isEmpty()) {
            http.setRequestProperty("Authorization", "Bearer " + token);
        }
        try (OutputStream out = http.getOutputStream()) {
            out.write(body);
        }
        int status = http.getResponseCode();
        try (InputStream in =
                status < HttpURLConnection.HTTP_BAD_REQUEST ? http.getInputStream() : http.getErrorStream()) {
            byte[] answer = in == null ? new byte[0] : in.readAllBytes();
            if (status < 0 || answer.length < http.getContentLengthLong()) {
                throw new IOException("the answer was cut short");
            } else if ("application/octet-stream".equals(http.getContentType())) {
                return PROTOBUF.parseResponse(answer);
            }
            Matcher detail = Pattern.compile("\"detail\":\"([^\"]*)").matcher(new String(answer, UTF_8));
            String state = status == HttpURLConnection.HTTP_UNAUTHORIZED
                    ? "28000"
                    : status == 429 ? "53300" : status == HttpURLConnection.HTTP_ENTITY_TOO_LARGE ? "54000" : "08004";
            throw SqlStates.exception(
                    "the server answered " + status + (detail.find() ? ": " + detail.group(1) : ""), state, null);
        }
    }
}
