package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ongres.scram.common.ScramFunctions;
import com.ongres.scram.common.ScramMechanism;
import com.ongres.scram.common.ServerFinalMessage;
import com.ongres.scram.common.ServerFirstMessage;
import com.ongres.scram.common.StringPreparation;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The server's side of one exchange of SCRAM-SHA-256 (RFC 7677), without channel binding. Either token is a password for any user. */
final class Scram {
    static final String MECHANISM = "SCRAM-SHA-256";
    static final SecureRandom RANDOM = new SecureRandom();

    private static final ScramMechanism SHA_256 = ScramMechanism.SCRAM_SHA_256;
    private static final int ITERATIONS = 4096;
    private static final int SALT_BYTES = 16;
    private static final int NONCE_LENGTH = 24;
    /** The library's own parser refuses the empty user name that libpq sends. */
    private static final Pattern FIRST = Pattern.compile("([ny],,)(n=[^,]*,r=([!-+\\--~]+)(?:,.*)?)");

    private static final Pattern LAST = Pattern.compile("(c=([^,]*),r=([^,]*)(?:,.*)?),p=([A-Za-z0-9+/]{43}=)");

    /** The keys of both tokens. They share a salt, so one challenge serves for either. */
    static final class Secrets {
        @SuppressWarnings("ArrayRecordComponent") // They are never compared, nor printed.
        private record Keys(boolean mayWrite, byte[] stored, byte[] server) {}

        private final byte[] salt = ScramFunctions.salt(SALT_BYTES, RANDOM);
        private final List<Keys> keys = new ArrayList<>();

        Secrets(String token, String readToken) {
            add(token, true);
            add(readToken, false);
        }

        private void add(String token, boolean mayWrite) {
            if (!token.isEmpty()) {
                byte[] salted = ScramFunctions.saltedPassword(
                        SHA_256, StringPreparation.POSTGRESQL_PREPARATION, token.toCharArray(), salt, ITERATIONS);
                keys.add(new Keys(
                        mayWrite,
                        ScramFunctions.storedKey(SHA_256, ScramFunctions.clientKey(SHA_256, salted)),
                        ScramFunctions.serverKey(SHA_256, salted)));
            }
        }

        boolean isOpen() {
            return keys.isEmpty();
        }
    }

    /** {@code signature} proves to the client that the server has the token too. */
    record Verdict(boolean mayWrite, String signature) {}

    final String challenge;

    private final Secrets secrets;
    private final MatchResult first;
    private final String nonce;

    Scram(Secrets secrets, String clientFirst) {
        this.secrets = secrets;
        this.first = match(FIRST, clientFirst);
        ServerFirstMessage answer = new ServerFirstMessage(
                first.group(3),
                ScramFunctions.nonce(NONCE_LENGTH, RANDOM),
                Base64.getEncoder().encodeToString(secrets.salt),
                ITERATIONS);
        this.nonce = answer.getNonce();
        this.challenge = answer.toString();
    }

    Verdict verify(String clientLast) {
        MatchResult last = match(LAST, clientLast);
        if (!last.group(2)
                        .equals(Base64.getEncoder()
                                .encodeToString(first.group(1).getBytes(UTF_8)))
                || !last.group(3).equals(nonce)) {
            throw Fault.malformed("the answer is not to this challenge");
        }
        String exchanged = first.group(2) + "," + challenge + "," + last.group(1);
        return secrets.keys.stream()
                .filter(keys -> ScramFunctions.verifyClientProof(
                        SHA_256, Base64.getDecoder().decode(last.group(4)), keys.stored(), exchanged))
                .findFirst()
                .map(keys -> new Verdict(
                        keys.mayWrite(),
                        new ServerFinalMessage(ScramFunctions.serverSignature(SHA_256, keys.server(), exchanged))
                                .toString()))
                .orElseThrow(() ->
                        Fault.fatal("28P01", "password authentication failed", "the password is the server's token"));
    }

    private static MatchResult match(Pattern pattern, String message) {
        Matcher match = pattern.matcher(message);
        if (!match.matches()) {
            throw Fault.malformed("this is not a message of " + MECHANISM);
        }
        return match.toMatchResult();
    }
}
