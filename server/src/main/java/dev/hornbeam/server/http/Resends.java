package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.client.HttpTransport;
import dev.hornbeam.database.jdbc.JdbcService;
import java.lang.ref.WeakReference;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.calcite.avatica.remote.Service;
import org.eclipse.jetty.io.EndPoint;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a write from being applied twice when a driver sends it again after losing the answer.
 *
 * <p>Hornbeam's driver numbers its requests, and gets the first answer again. Avatica's does not, so its resend looks
 * like a program that runs one statement twice, except that it comes at once and its first TCP connection has closed.
 * Such a request is refused as being in doubt, which neither doubles a write nor pretends to have made one.
 */
final class Resends {
    private static final int REMEMBERED = 20_000;
    private static final Duration RESEND_WINDOW = Duration.ofSeconds(3);
    private static final Duration TIME_TO_NOTICE_A_CLOSE = Duration.ofMillis(50);

    private static final class Write {
        final CompletableFuture<Service.Response> answer = new CompletableFuture<>();
        final WeakReference<EndPoint> connection;
        final long requestsOnConnection;
        volatile long answeredNanos;

        Write(EndPoint connection) {
            this.connection = new WeakReference<>(connection);
            this.requestsOnConnection = connection.getConnection().getMessagesIn();
        }
    }

    private final Map<String, Write> writes = new LinkedHashMap<>();

    Service.Response once(Exchange exchange, Supplier<Service.Response> work) {
        String id = exchange.requestHeader(HttpTransport.REQUEST_ID);
        String key = exchange.caller().name()
                + digest(id != null ? id.getBytes(UTF_8) : exchange.body().bytes());
        Write write = new Write(exchange.endPoint());
        Write earlier = remember(key, write, false);
        if (earlier != null && id != null) {
            return earlier.answer.join();
        } else if (earlier != null && mayBeResend(earlier, exchange.endPoint())) {
            return earlier.answer.isDone() ? inDoubt() : earlier.answer.join();
        }
        remember(key, write, true);
        Service.Response response = inDoubt();
        try {
            response = work.get();
            return response;
        } finally {
            write.answeredNanos = System.nanoTime();
            write.answer.complete(response);
        }
    }

    private static Service.Response inDoubt() {
        return JdbcService.error(
                "the same write arrived just before on a connection that broke, so it was not run again; check whether it took effect",
                "08007");
    }

    private synchronized @Nullable Write remember(String key, Write write, boolean replace) {
        Write earlier = replace ? writes.remove(key) : writes.get(key);
        writes.putIfAbsent(key, write);
        if (writes.size() > REMEMBERED) {
            writes.remove(writes.keySet().iterator().next());
        }
        return earlier;
    }

    private static boolean mayBeResend(Write earlier, EndPoint connection) {
        EndPoint before = earlier.connection.get();
        if (!earlier.answer.isDone()) {
            return true;
        } else if (before == connection || System.nanoTime() - earlier.answeredNanos > RESEND_WINDOW.toNanos()) {
            return false;
        } else if (before == null) {
            return true;
        }
        // A later request on that connection shows that the answer arrived.
        BooleanSupplier wasLast = () -> before.getConnection().getMessagesIn() == earlier.requestsOnConnection;
        if (before.isOpen() && wasLast.getAsBoolean()) {
            LockSupport.parkNanos(TIME_TO_NOTICE_A_CLOSE.toNanos());
        }
        return wasLast.getAsBoolean() && (!before.isOpen() || before.isInputShutdown());
    }

    private static String digest(byte[] bytes) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
        } catch (NoSuchAlgorithmException impossible) {
            throw new AssertionError(impossible);
        }
    }
}
