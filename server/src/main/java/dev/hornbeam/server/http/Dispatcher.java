package dev.hornbeam.server.http;

import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.Session;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.server.guard.Admission;
import dev.hornbeam.server.guard.ServerOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes each request through the guards to its route, and turns whatever goes wrong into a problem document. */
final class Dispatcher extends Handler.Abstract {
    private static final Logger LOG = LoggerFactory.getLogger(Dispatcher.class);

    private final List<Route> routes;
    private final Authorisation access;
    private final Admission admission;
    private final Sessions sessions;
    private final Jobs jobs;
    private final Metrics metrics;
    private final ServerOptions.Capacity capacity;
    private final Set<Exchange> active = ConcurrentHashMap.newKeySet();
    private volatile boolean draining;

    Dispatcher(
            List<Route> routes,
            Authorisation access,
            Admission admission,
            Sessions sessions,
            Jobs jobs,
            Metrics metrics,
            ServerOptions.Capacity capacity) {
        this.routes = routes;
        this.access = access;
        this.admission = admission;
        this.sessions = sessions;
        this.jobs = jobs;
        this.metrics = metrics;
        this.capacity = capacity;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) {
        Exchange exchange = new Exchange(request, response, capacity, jobs.forInput());
        Route route = null;
        Throwable aborted = null;
        active.add(exchange);
        try {
            access.checkOrigin(request);
            route = find(exchange);
            serve(route, exchange);
        } catch (IOException | RuntimeException | VirtualMachineError failure) {
            aborted = report(failure, exchange);
        } finally {
            exchange.finish();
        }
        metrics.record(
                route == null ? "none" : route.method() + " " + route.path(), response.getStatus(), exchange.age());
        if (aborted == null) {
            callback.succeeded();
        } else {
            exchange.resetOnClosing();
            callback.failed(new org.eclipse.jetty.io.EofException(aborted));
        }
        active.remove(exchange);
        return true;
    }

    private void serve(Route route, Exchange exchange) throws IOException {
        if (draining) {
            throw new StorageException(
                    Code.NETWORK_FAILURE, "the server is shutting down", "try again when it is back", null);
        }
        if (route.permission() != Route.Permission.NONE) {
            access.authorise(exchange, route.permission());
        }
        if (route.is(Route.Trait.READS_BODY) || route.is(Route.Trait.READS_FILE)) {
            exchange.body().receive(route.is(Route.Trait.READS_FILE) && !exchange.hasJsonBody());
        } else {
            exchange.body().requireNone();
        }
        if (!route.is(Route.Trait.TAGGED) && !Preconditions.check(exchange, Preconditions.UNTAGGED)) {
            exchange.sendNothing(304);
            return;
        }
        try (Sessions.Turn turn = sessions.enter(exchange, route);
                Admission.Place place = queues(route, exchange) ? admission.enter() : Admission.Place.FREE) {
            exchange.occupy(place);
            route.action().run(exchange);
        }
    }

    /** A session that holds a lock must not queue behind those who wait for it. */
    private static boolean queues(Route route, Exchange exchange) {
        return route.is(Route.Trait.QUEUED)
                && exchange.session().filter(Session::holdsLocks).isEmpty();
    }

    private Route find(Exchange exchange) {
        List<String> allowed = new ArrayList<>();
        for (Route route : routes) {
            String name = route.match(exchange.path());
            if (name != null && route.methods().contains(exchange.method())) {
                exchange.setName(name);
                return route;
            } else if (name != null) {
                allowed.addAll(route.methods());
            }
        }
        if (allowed.isEmpty()) {
            throw new InputException(Code.NOT_FOUND, "there is no such route", "/openapi.json lists those there are");
        }
        exchange.header("Allow", String.join(", ", allowed));
        if (exchange.method().equals("OPTIONS")) {
            return new Route("OPTIONS", "*", Route.Permission.NONE, asked -> asked.sendNothing(204));
        }
        throw new InputException(
                Code.METHOD_NOT_ALLOWED, "this route does not take that method", "use " + String.join(" or ", allowed));
    }

    /** Returns the reason to break the connection off, if it is too late for a status or the client has gone. */
    private static @Nullable Throwable report(Throwable failure, Exchange exchange) {
        if (failure instanceof IOException || failure instanceof UncheckedIOException) {
            return failure;
        }
        HornbeamException known = failure instanceof HornbeamException own
                ? own
                : failure instanceof OutOfMemoryError ? Budget.outOfMemory() : null;
        if (known == null) {
            LOG.error("a request failed", failure);
        }
        try {
            return exchange.sendProblem(known == null ? Problems.internal() : Problems.of(known, exchange.isNamed()))
                    ? null
                    : failure;
        } catch (IOException gone) {
            return gone;
        }
    }

    void cancelAbandoned() {
        active.forEach(Exchange::cancelIfAbandoned);
    }

    void refuseMore() {
        draining = true;
    }

    boolean isBusy() {
        return !active.isEmpty();
    }
}
