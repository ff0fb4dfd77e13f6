package dev.hornbeam.server.http;

import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.eclipse.jetty.io.ManagedSelector;
import org.eclipse.jetty.server.ServerConnector;

/** Asks Jetty's selectors whether they still run, by giving each a task that does nothing else. One thread uses it. */
final class Heartbeat {
    private final Collection<ManagedSelector> selectors;
    private final AtomicInteger unanswered = new AtomicInteger();
    private int missed;

    Heartbeat(ServerConnector connector) {
        this.selectors = List.copyOf(connector.getSelectorManager().getBeans(ManagedSelector.class));
    }

    /** How many calls in a row have found the last question unanswered. */
    int missedBeats() {
        if (unanswered.get() > 0) {
            return ++missed;
        }
        missed = 0;
        try {
            for (ManagedSelector selector : selectors) {
                selector.submit(unused -> unanswered.decrementAndGet());
                unanswered.incrementAndGet();
            }
        } catch (OutOfMemoryError full) {
            // The next call asks again.
        }
        return 0;
    }
}
