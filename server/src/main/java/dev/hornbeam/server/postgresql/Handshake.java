package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.database.Session;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.sql.type.Dialect;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The messages before the first query: requests for encryption or to cancel, the startup message, and the password. */
final class Handshake {
    private static final int CANCEL = 80_877_102;
    private static final int TLS = 80_877_103;
    private static final int GSS = 80_877_104;
    private static final int MAJOR_VERSION = 3;
    private static final int SASL = 10;
    private static final int SASL_CONTINUE = 11;
    private static final int SASL_FINAL = 12;
    private static final int MOST_REQUESTS_FOR_ENCRYPTION = 2;
    private static final Pattern OPTION =
            Pattern.compile("\\G\\s*(?:-c\\s*|--)([\\w.-]+)=((?:[^\\s\\\\]++|\\\\.)*+)\\s*");

    enum Step {
        GO_ON,
        ENCRYPT,
        CLOSE,
        ADMIT
    }

    private final PostgresqlService service;
    private final MessageWriter out;
    private final boolean isEncrypted;
    private final Map<String, String> settings = new LinkedHashMap<>();
    private String user = "";
    private @Nullable Scram scram;
    private boolean mayWrite = true;
    private int requestsForEncryption;

    Handshake(PostgresqlService service, MessageWriter out, boolean isEncrypted) {
        this.service = service;
        this.out = out;
        this.isEncrypted = isEncrypted;
    }

    boolean awaitsStartup() {
        return user.isEmpty();
    }

    Step accept(Message message) {
        if (!awaitsStartup()) {
            return message.type == 'X' ? Step.CLOSE : authenticate(message);
        }
        int code = message.int32();
        if (code == CANCEL) {
            service.cancel(message.int32(), message.int32());
            return Step.CLOSE;
        } else if (code == TLS && !isEncrypted && service.options.tls() != null) {
            return Step.ENCRYPT;
        } else if ((code == TLS || code == GSS) && requestsForEncryption++ < MOST_REQUESTS_FOR_ENCRYPTION) {
            out.answer('N');
            return Step.GO_ON;
        } else if (code >>> Short.SIZE != MAJOR_VERSION) {
            throw Fault.fatal(
                    "0A000", "this version of the protocol is not supported", "use a client that speaks version 3");
        } else if (!isEncrypted && service.options.tls() != null) {
            throw Fault.fatal("28000", "this server takes only encrypted connections", "connect with sslmode=require");
        }
        readParameters(message, code & 0xFFFF);
        if (service.secrets.isOpen()) {
            return Step.ADMIT;
        }
        out.begin('R').int32(SASL).text(Scram.MECHANISM).int8(0).end();
        out.flush();
        return Step.GO_ON;
    }

    private void readParameters(Message message, int minorVersion) {
        for (String name = message.text(); !name.isEmpty(); name = message.text()) {
            settings.put(name, message.text());
        }
        message.expectEnd();
        List<String> extensions = settings.keySet().stream()
                .filter(name -> name.startsWith("_pq_."))
                .toList();
        extensions.forEach(settings::remove);
        if (minorVersion > 0 || !extensions.isEmpty()) {
            out.begin('v').int32(MAJOR_VERSION << Short.SIZE).int32(extensions.size());
            extensions.forEach(out::text);
            out.end();
        }
        user = Objects.toString(settings.remove("user"), "");
        settings.remove("database");
        if (user.isEmpty()) {
            throw Fault.fatal("28000", "the startup message names no user", "give any name");
        } else if (!Objects.toString(settings.remove("replication"), "off").matches("(?i)off|false|no|0")) {
            throw Fault.fatal("0A000", "replication is not supported", "");
        }
        String options = Objects.toString(settings.remove("options"), "").strip();
        int end = 0;
        for (Matcher option = OPTION.matcher(options); option.find(); end = option.end()) {
            settings.putIfAbsent(
                    option.group(1).replace('-', '_'), option.group(2).replaceAll("\\\\(.)", "$1"));
        }
        if (end < options.length()) {
            throw Fault.fatal(
                    "42601", "these options cannot be read: " + options.substring(end), "write each as -c name=value");
        }
    }

    private Step authenticate(Message message) {
        if (message.type != 'p') {
            throw Fault.malformed("a password was expected");
        } else if (scram == null) {
            if (!message.text().equals(Scram.MECHANISM)) {
                throw Fault.malformed("that is not the mechanism that was offered");
            }
            scram = new Scram(service.secrets, Message.decode(message.bytes(message.int32())));
            out.begin('R')
                    .int32(SASL_CONTINUE)
                    .bytes(scram.challenge.getBytes(UTF_8))
                    .end();
            out.flush();
            return Step.GO_ON;
        }
        Scram.Verdict verdict = scram.verify(Message.decode(message.rest()));
        mayWrite = verdict.mayWrite();
        out.begin('R')
                .int32(SASL_FINAL)
                .bytes(verdict.signature().getBytes(UTF_8))
                .end();
        return Step.ADMIT;
    }

    /** For a client that has been admitted. */
    Conversation conversation() {
        out.begin('R').int32(0).end();
        Session session = service.database.openSession(Dialect.POSTGRESQL, user, mayWrite);
        settings.forEach((name, value) -> {
            try {
                session.context().variables.setDefault(name, value);
            } catch (InputException refused) {
                // Some drivers send their machine's zone unasked, and cannot be told not to.
                if (!name.equalsIgnoreCase("timezone")) {
                    throw refused;
                }
                out.warning(
                        "01000", "this session's time zone is UTC, not " + value + "; write AT TIME ZONE for another");
            }
        });
        return new Conversation(service, session, out);
    }
}
