package dev.hornbeam.server.postgresql;

import java.nio.ByteBuffer;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.AbstractConnectionFactory;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.Connector;

/** A first message begins with its length, whose first byte is zero. HTTP begins with a letter, and TLS with 22. */
final class ProtocolDetector extends AbstractConnectionFactory implements ConnectionFactory.Detecting {
    private final PostgresqlService service;

    ProtocolDetector(String name, PostgresqlService service) {
        super(name);
        this.service = service;
    }

    @Override
    public Detection detect(ByteBuffer buffer) {
        return !buffer.hasRemaining()
                ? Detection.NEED_MORE_BYTES
                : buffer.get(buffer.position()) == 0 ? Detection.RECOGNIZED : Detection.NOT_RECOGNIZED;
    }

    @Override
    public Connection newConnection(Connector connector, EndPoint endPoint) {
        return configure(
                new WireConnection(
                        service, connector, endPoint, service.database.jobs().forInput()),
                connector,
                endPoint);
    }
}
