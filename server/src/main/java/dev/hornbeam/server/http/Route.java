package dev.hornbeam.server.http;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * One method on one path. A path may end in a {@code {name}}, which matches one segment.
 *
 * @param queued whether it takes one of the places for running queries
 */
record Route(String method, String path, Permission permission, boolean queued, Action action) {
    enum Permission {
        NONE,
        READ,
        WRITE
    }

    interface Action {
        void run(Exchange exchange) throws IOException;
    }

    /** The segment that the name stands for, or nothing where there is no name; null if the path does not match. */
    @Nullable
    String match(String requested) {
        int name = path.indexOf('{');
        if (name < 0) {
            return path.equals(requested) ? "" : null;
        }
        return requested.startsWith(path.substring(0, name))
                        && requested.length() > name
                        && requested.indexOf('/', name) < 0
                ? requested.substring(name)
                : null;
    }
}
