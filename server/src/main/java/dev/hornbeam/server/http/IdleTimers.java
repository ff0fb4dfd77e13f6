package dev.hornbeam.server.http;

import org.eclipse.jetty.io.AbstractEndPoint;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Connector;

/** Makes each socket's idle timer count only the time for which its client neither sends nor reads. */
final class IdleTimers {
    private IdleTimers() {}

    static void refresh(Connector connector) {
        for (EndPoint endPoint : connector.getConnectedEndPoints()) {
            if (endPoint instanceof AbstractEndPoint socket) {
                refresh(socket);
            }
        }
    }

    static void refresh(AbstractEndPoint socket) {
        if (socket.getWriteFlusher().isPending()) {
            // The system wakes a writer only when megabytes are free, so only a retry notices a slow reader.
            socket.getWriteFlusher().completeWrite();
        } else if (!socket.isFillInterested()) {
            // The server is at work. A timer that ran out just as the work ended would close a healthy connection.
            socket.notIdle();
        }
    }
}
