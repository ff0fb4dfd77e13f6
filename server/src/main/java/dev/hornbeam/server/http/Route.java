package dev.hornbeam.server.http;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One method on one path. A path may end in a {@code {name}}, which matches one segment. */
record Route(String method, String path, Permission permission, Action action, Set<Trait> traits) {
    enum Permission {
        NONE,
        READ,
        WRITE
    }

    enum Trait {
        /** It takes one of the places for running queries. */
        QUEUED,
        /** It can be part of a session. */
        IN_SESSION,

        /** It reads a body, which is held in memory. A route with neither this nor the next refuses one. */
        READS_BODY,
        /** It reads a body that may be a large file. */
        READS_FILE,
        /** Its resource has an entity tag, and the route itself evaluates the preconditions. */
        TAGGED
    }

    interface Action {
        void run(Exchange exchange) throws IOException;
    }

    Route(String method, String path, Permission permission, Action action, Trait... traits) {
        this(method, path, permission, action, Set.of(traits));
    }

    boolean is(Trait trait) {
        return traits.contains(trait);
    }

    List<String> methods() {
        return method.equals("GET") ? List.of("GET", "HEAD") : List.of(method);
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
