package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.client.HttpTransport;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.server.guard.ServerOptions;
import java.net.URI;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Objects;
import java.util.regex.Pattern;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** Who may ask what. It also keeps web pages out, which could otherwise reach a server on their reader's own machine. */
public final class Authorisation {
    private static final Pattern LOOPBACK =
            Pattern.compile("(?i)localhost|127(\\.[0-9]{1,3}){3}|\\[?(::1|0:0:0:0:0:0:0:1)]?");

    private static final Pattern PORT = Pattern.compile(":[0-9]+$");
    private static final Pattern SPACES = Pattern.compile(" +");

    private final ServerOptions options;
    private final boolean onLoopback;

    Authorisation(ServerOptions options) {
        this.options = options;
        this.onLoopback = isLoopback(options.host());
    }

    /** Goes by the spelling alone, since what a name resolves to is in an attacker's hands. */
    public static boolean isLoopback(String host) {
        return LOOPBACK.matcher(host).matches();
    }

    void checkOrigin(Request request) {
        String host = request.getHeaders().get("Host");
        String origin = request.getHeaders().get("Origin");
        if (host != null && onLoopback && !isOwnName(PORT.matcher(host).replaceFirst(""))) {
            throw new InputException(
                    Code.FORBIDDEN,
                    "a server on loopback answers only requests addressed to loopback",
                    "use localhost or 127.0.0.1 in the URL; behind a proxy, give serve --public-url");
        }
        boolean foreignOrigin = origin != null
                && !origin.equalsIgnoreCase("http://" + host)
                && !origin.equalsIgnoreCase("https://" + host)
                && options.publicUrls().stream().map(Authorisation::originOf).noneMatch(origin::equalsIgnoreCase);
        // A page can set off a GET, through an image for instance, that has no Origin.
        String site = Objects.toString(request.getHeaders().get("Sec-Fetch-Site"), "none");
        if (foreignOrigin
                || (site.endsWith("-site") && !Request.getPathInContext(request).equals("/"))) {
            throw new InputException(
                    Code.FORBIDDEN,
                    "requests from another origin's pages are refused",
                    "call the server from a program, or from its own console; behind a proxy, give serve --public-url");
        }
    }

    private boolean isOwnName(String host) {
        return isLoopback(host)
                || options.publicUrls().stream().map(URI::getHost).anyMatch(host::equalsIgnoreCase);
    }

    /** As a browser writes it, without the scheme's usual port. */
    private static String originOf(URI url) {
        int usualPort = url.getScheme().equalsIgnoreCase("https") ? 443 : 80;
        return url.getScheme() + "://" + url.getHost()
                + (url.getPort() < 0 || url.getPort() == usualPort ? "" : ":" + url.getPort());
    }

    void authorise(Exchange exchange, Route.Permission needed) {
        String given = tokenIn(exchange.requestHeader("Authorization"));
        boolean reader = matches(given, options.readToken());
        boolean open = options.token().isEmpty() && options.readToken().isEmpty();
        if (!reader && !open && !matches(given, options.token())) {
            // Avatica's driver sends its password only after a Basic challenge; a browser would open a dialogue for
            // one.
            exchange.header(
                    "WWW-Authenticate",
                    (exchange.path().startsWith("/avatica") && exchange.requestHeader(HttpTransport.REQUEST_ID) == null
                                    ? "Basic"
                                    : "Bearer")
                            + " realm=\"hornbeam\"");
            throw new InputException(
                    Code.UNAUTHORIZED,
                    given.isEmpty() ? "this server needs a token" : "this token is not valid",
                    "send it as Authorization: Bearer, as the JDBC password, or with --token-file");
        } else if (reader && needed == Route.Permission.WRITE) {
            throw new InputException(Code.FORBIDDEN, "this token may only read", "use the token that may write");
        }
        exchange.setCaller(reader ? "reader" : "writer", !reader);
    }

    private static boolean matches(String given, String token) {
        return !token.isEmpty() && MessageDigest.isEqual(given.getBytes(UTF_8), token.getBytes(UTF_8));
    }

    private static String tokenIn(@Nullable String authorization) {
        String[] words = SPACES.split(Objects.toString(authorization, "").strip(), 2);
        if (words.length < 2 || !words[0].equalsIgnoreCase("Basic")) {
            return words.length == 2 && words[0].equalsIgnoreCase("Bearer") ? words[1] : "";
        }
        try {
            String credentials = new String(Base64.getDecoder().decode(words[1]), UTF_8);
            return credentials.substring(credentials.indexOf(':') + 1);
        } catch (IllegalArgumentException notBase64) {
            return "";
        }
    }
}
