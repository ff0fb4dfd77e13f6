package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;

/** Serves the console and the API's description from the jar. The console's libraries are WebJars, so nothing comes from elsewhere. */
final class ConsoleFiles {
    private static final Map<String, String> TYPES =
            Map.of("json", "application/json", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

    /** The WebJars whose module is not dist/index.js. */
    private static final Map<String, String> MODULES = Map.of(
            "cytoscape", "dist/cytoscape.esm.min.mjs",
            "style-mod", "src/style-mod.js",
            "w3c-keyname", "index.js",
            "crelt", "index.js",
            "marijn__find-cluster-break", "src/index.js");

    private ConsoleFiles() {}

    /** The nonce admits the page's import map, and the styles that the editor adds. */
    static void page(Exchange exchange) throws IOException {
        String nonce = UUID.randomUUID().toString();
        String own = "'self' 'nonce-" + nonce + "'";
        exchange.header(
                "Content-Security-Policy",
                "default-src 'self'; script-src " + own + "; style-src " + own
                        + "; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'");
        exchange.sendText("text/html", new String(read("console/index.html"), UTF_8).replace("{nonce}", nonce));
    }

    static void file(Exchange exchange, String file) throws IOException {
        String type = TYPES.get(file.substring(file.lastIndexOf('.') + 1));
        if (type == null || !file.matches("[a-z/-]+\\.[a-z]+")) {
            throw noSuchFile();
        }
        exchange.header("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'");
        exchange.send(200, type, read(file));
    }

    static void library(Exchange exchange) throws IOException {
        String name = exchange.name();
        if (!name.matches("[a-z0-9_-]+")) {
            throw noSuchFile();
        }
        Properties artifact = new Properties();
        artifact.load(new ByteArrayInputStream(read("/META-INF/maven/org.webjars.npm/" + name + "/pom.properties")));
        String folder = "/META-INF/resources/webjars/" + name + "/" + artifact.getProperty("version") + "/";
        exchange.send(200, "text/javascript", read(folder + MODULES.getOrDefault(name, "dist/index.js")));
    }

    private static byte[] read(String resource) throws IOException {
        try (InputStream in = ConsoleFiles.class.getResourceAsStream(resource)) {
            if (in == null) {
                throw noSuchFile();
            }
            return in.readAllBytes();
        }
    }

    private static InputException noSuchFile() {
        return new InputException(Code.NOT_FOUND, "there is no such file", "");
    }
}
