package dev.hornbeam.server.http;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;

/** Evaluates If-Match and If-None-Match, as RFC 9110 says in section 13. */
final class Preconditions {
    /** For a resource that is there, and has no entity tag. */
    static final Optional<String> UNTAGGED = Optional.of("");

    private static final Pattern TAG = Pattern.compile("(W/)?\"([^\"]*)\"");

    private Preconditions() {}

    /**
     * Throws if the request may not go on. Returns false if it only reads, and the client has the current form already.
     *
     * @param tag without its quotes; empty if there is no such resource
     */
    static boolean check(Exchange exchange, Optional<String> tag) {
        if (matches(exchange, "If-Match", tag, false).filter(holds -> !holds).isPresent()) {
            throw new InputException(
                    Code.PRECONDITION_FAILED,
                    tag.isEmpty()
                            ? "If-Match was given, but there is no such table or rule set"
                            : tag.equals(UNTAGGED)
                                    ? "If-Match was given, but this route has no ETag"
                                    : "If-Match does not name the current ETag",
                    tag.equals(UNTAGGED)
                            ? "leave it out, or use if_commit on /v1/transaction"
                            : "read it again, and decide anew; nothing was changed");
        }
        boolean isKnown = matches(exchange, "If-None-Match", tag, true).orElse(false);
        if (isKnown && !exchange.onlyReads()) {
            throw new InputException(
                    Code.PRECONDITION_FAILED,
                    "If-None-Match names what is there now",
                    "leave it out to go on; nothing was changed");
        }
        return !isKnown;
    }

    /** Empty if the header was not sent. */
    private static Optional<Boolean> matches(Exchange exchange, String header, Optional<String> tag, boolean weakly) {
        String given = exchange.requestHeader(header);
        if (given == null) {
            return Optional.empty();
        } else if (given.strip().equals("*")) {
            return Optional.of(tag.isPresent());
        } else if (!TAG.matcher(given).replaceAll("").matches("[ \t,]*")) {
            throw new InputException(
                    Code.BAD_REQUEST, header + " is not a list of ETags", "send each as it was given, with its quotes");
        }
        return Optional.of(!tag.equals(UNTAGGED)
                && TAG.matcher(given)
                        .results()
                        .anyMatch(each -> (weakly || each.group(1) == null) && tag.equals(Optional.of(each.group(2)))));
    }

    /** Answers a GET of a resource, unless the client has it already. */
    static void get(Exchange exchange, String tag, Route.Action send) throws IOException {
        exchange.header("ETag", '"' + tag + '"');
        if (check(exchange, Optional.of(tag))) {
            send.run(exchange);
        } else {
            exchange.sendNothing(304);
        }
    }
}
